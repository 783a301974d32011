version: 1
name: wilders
description: The Erie's interlocking at Wilders, Indiana, worked from the tower at Kouts.
notes:
  - >-
    Sourced, from the article "Remote Control and Reverse Running on the Erie": 7.4 miles of two
    No. 8 copper wires; the Form 504-B code; 14 lead cells at Kouts; three stations and their
    duties; the call lamp and call-on; and the numbers of crossover 25 and signals 24 and 26L.
  - >-
    Reconstructed, since the article's plans are lost: the addresses, the numbers 27 and 28, every
    function's name and step, and the script.
  - >-
    Sourced, for the telephone: its four sets, the first signal's distance from Kouts, the calling
    tone with its relay, bell and lamp, and the coded call lamp.
  - >-
    Assumed: the feed and branch resistances, the relays' figures, and the second signal's mile.

lines:
  wilders:
    profile: uss-504b
    office: kouts
    circuit: {wire: copper-8, battery: 28 V, feed: 1000 ohm, branch: 20 kohm}
    stations:
      crossovers:
        description: Both crossovers, normal or reverse, with their tracks; and the call lamp.
        address: 234
        mile: 7.4
        controls: [25N, 25R, 27N, 27R, CALL]
        indications: [25N, 25R, 27N, 27R, WB-OS, EB-OS]
      signals:
        description: The Erie home signals, left for westward and right for eastward; and call-on.
        address: 235
        mile: 7.4
        controls: [26L, 26R, 28L, 28R, CALL-ON]
        indications: [26L, 26R, 28L, 28R, WB-APP, EB-APP]
      monon:
        description: The Monon's signals clear by themselves, and are only reported.
        address: 236
        mile: 7.4
        indications: [24L, 24R, OS]
    telephones:
      kouts: {mile: 0, description: In the tower.}
      first-signal: {mile: 1.87, description: "At the first intermediate signal, 9,850 ft east."}
      second-signal: {mile: 5.5, description: At the next intermediate signal.}
      booth:
        description: In the instrument house at Wilders.
        mile: 7.4
        call_lamp: {station: crossovers, control: CALL}

# The functions are plain names with no plant behind them, so the script plays the plant's part too.
script:
  # The towerman lines both crossovers normal.
  - {at: 1 s, station: crossovers, send: {25N: true, 27N: true}}
  - {at: 3 s, station: crossovers, set: {25N: true, 27N: true}}
  - {at: 9 s, station: crossovers, expect: {25N: true, 27N: true}}

  # A westbound freight is crossed over to the eastward track, to let a passenger train by.
  - {at: 10 s, station: signals, set: {WB-APP: true}}
  - {at: 14 s, station: crossovers, send: {25N: false, 25R: true}}
  - {at: 16.5 s, station: crossovers, set: {25N: false}}
  - {at: 24 s, station: crossovers, set: {25R: true}}
  - {at: 29 s, station: crossovers, expect: {25N: false, 25R: true}}
  - {at: 30 s, station: signals, send: {26L: true}}
  - {at: 32.5 s, station: signals, set: {26L: true}}
  - {at: 38 s, station: signals, expect: {26L: true}}
  # It takes the signal. Two stations start at once, and one must drop out.
  - {at: 42 s, station: signals, set: {26L: false}}
  - {at: 42 s, station: crossovers, set: {WB-OS: true, EB-OS: true}}
  - {at: 51 s, station: signals, set: {WB-APP: false}}
  - {at: 53 s, station: signals, send: {26L: false}}
  - {at: 62 s, station: crossovers, set: {WB-OS: false, EB-OS: false}}

  # The passenger train goes straight through.
  - {at: 68 s, station: crossovers, send: {25N: true, 25R: false}}
  - {at: 70.5 s, station: crossovers, set: {25R: false}}
  - {at: 78 s, station: crossovers, set: {25N: true}}
  - {at: 83 s, station: signals, send: {26L: true}}
  - {at: 85.5 s, station: signals, set: {26L: true, WB-APP: true}}
  - {at: 95 s, station: signals, set: {26L: false, WB-APP: false}}
  # It is off the crossover before the line is free, and the station stores the change.
  - {at: 95.5 s, station: crossovers, set: {WB-OS: true}}
  - {at: 97.5 s, station: crossovers, set: {WB-OS: false}}
  - {at: 103 s, station: crossovers, expect: {WB-OS: true}}
  - {at: 108 s, station: signals, send: {26L: false}}

  # The Monon's local freight crosses.
  - {at: 118 s, station: monon, set: {24L: true}}
  - {at: 126 s, station: monon, set: {24L: false, OS: true}}
  - {at: 132 s, station: monon, expect: {24L: false, OS: true}}
  - {at: 140 s, station: monon, set: {OS: false}}

  # Kouts lights the call lamp, to bring the maintainer to the telephone.
  - {at: 146 s, station: crossovers, send: {CALL: true}}
  - {at: 152 s, station: crossovers, expect_field: {CALL: true}}
  # He calls in. His tone rings the bell at Kouts, and the towerman answers and puts the lamp out.
  - {at: 154 s, phone: booth, hook: "off", call: 2 s}
  - {at: 158 s, phone: kouts, hook: "off"}
  - {at: 160 s, station: crossovers, send: {CALL: false}}
  - {at: 168 s, phone: booth, hook: "on"}
  - {at: 169 s, phone: kouts, hook: "on"}
  - {at: 170 s, station: crossovers, expect: {25N: true, 27N: true, WB-OS: false, EB-OS: false}}
