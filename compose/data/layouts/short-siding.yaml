description: A siding for work trains, with a hand switch under an electric lock at each end.
needs: [from, to, number]
defaults: {length: 1300 ft, time: 3 min, row: 1, siding_section: ~}  # the length is between the switches
# Its switches are ${number}L and ${number}R. Each has 100 ft of release track outside its points.
railway:
  track:
    - {from: $from, to: "${number}L.points", length: 100 ft, section: "${number}LT"}
    - {from: "${number}L.points", to: "${number}R.points", length: $length, section: "${number}T"}
    - {from: "${number}R.points", to: $to, length: 100 ft, section: "${number}RT"}
    - {from: "${number}L.points", to: "${number}L.siding", length: 200 ft, speed: 10 mph}
    - {from: "${number}L.siding", to: "${number}R.siding", length: $length, speed: 10 mph, section: $siding_section, row: $row}
    - {from: "${number}R.siding", to: "${number}R.points", length: 200 ft, speed: 10 mph}
  switches:
    ${number}$end:
      for: {end: [L, R]}
      at: ${number}$end.points
      reverse: ${number}$end.siding
      kind: hand
      lock: {time: $time, release: "${number}${end}T"}
