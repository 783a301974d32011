version: 1
name: single-track
description: Two plants with a block between, which has two pairs of intermediates and a spur.
#
# west --WT--1R--1T--1L--AT--21--BT--RT-+-CT--23--DT--3R--3T--3L--ET--| end
#                                      7 '-- spur |
railway:
  track:
    - {from: west, to: a.west, length: 3000 ft, section: WT}
    - {from: a.west, to: a.east, length: 300 ft, section: 1T}
    - {from: a.east, to: first, length: 5000 ft, section: AT}
    - {from: first, to: release, length: 2400 ft, section: BT}
    - {from: release, to: points, length: 100 ft, section: RT}
    - {from: points, to: second, length: 2500 ft, section: CT}
    - {from: points, to: clear, length: 300 ft, speed: 10 mph}
    - {from: clear, to: spur, length: 500 ft, speed: 10 mph}
    - {from: second, to: b.west, length: 5000 ft, section: DT}
    - {from: b.west, to: b.east, length: 300 ft, section: 3T}
    - {from: b.east, to: end, length: 3000 ft, section: ET}
  ends: {west: open, end: buffer, spur: buffer}
  switches:
    7: {at: points, reverse: clear, kind: hand, lock: {time: 2 min, release: RT}}
  signals:
    1R: {at: a.west, plant: a}
    1L: {at: a.east, plant: a}
    3R: {at: b.west, plant: b}
    3L: {at: b.east, plant: b}
    21R: {at: first}
    21L: {at: first}
    23R: {at: second}
    23L: {at: second}
direct:
  a: {office: tower, plant: a, controls: [1LGZ, 1RGZ], indications: [1RGK, ABK, ALFK, ARFK]}
  b: {office: tower, plant: b, controls: [3LGZ, 3RGZ], indications: [3LGK, DBK]}
