version: 1
name: junction
description: A plant of two sections with a branch, a diamond and a spring switch, to be abused.
#                                        north
#                                          \ 9R
# west --11R,11L--2R--1T--+--3T--+--2LA-----X---.....---6R--+--6L-- east
#                        1 \    3 \
#                           \      '--2LB--- siding ---6RB--' (spring)
#                            '--2LC--- branch
railway:
  track:
    - {from: west, to: w.distant, length: 3000 ft, section: VT}
    - {from: w.distant, to: w.home, length: 4000 ft, section: WT}
    - {from: w.home, to: p1, length: 200 ft, section: 1T}
    - {from: p1, to: mid, length: 900 ft, section: 1T}
    - {from: p1, to: b.home, length: 200 ft, section: 1T, speed: 30 mph}
    - {from: b.home, to: branch, length: 3000 ft, section: BT}
    - {from: mid, to: p3, length: 900 ft, section: 3T}
    - {from: p3, to: m.home, length: 200 ft, section: 3T}
    - {from: p3, to: s.home, length: 200 ft, section: 3T, speed: 15 mph}
    - {from: m.home, to: m.end, length: 4000 ft, section: MT}
    - {from: s.home, to: s.end, length: 4000 ft}
    - {from: m.end, to: p5, length: 200 ft, section: 5T}
    - {from: s.end, to: p5, length: 200 ft, section: 5T, speed: 15 mph}
    - {from: p5, to: x.west, length: 200 ft, section: 5T}
    - {layout: diamond, name: x, from: x.west, to: x.east, section: 5T,
       other_from: x.north, other_to: x.south, other_section: 9T}
    - {from: x.east, to: e.home, length: 200 ft, section: 5T}
    - {from: e.home, to: east, length: 4000 ft, section: ET}
    - {from: north, to: n.circuit, length: 1000 ft, speed: 20 mph}
    - {from: n.circuit, to: n.home, length: 250 ft, section: NT, speed: 20 mph}
    - {from: n.home, to: x.north, length: 200 ft, section: 9T}
    - {from: x.south, to: so.home, length: 200 ft, section: 9T}
    - {from: so.home, to: so.circuit, length: 250 ft, section: ST, speed: 20 mph}
    - {from: so.circuit, to: south, length: 1000 ft, speed: 20 mph}
  ends: {west: open, east: open, branch: open, north: open, south: open}
  switches:
    1: {at: p1, reverse: b.home, dual_control: true}
    3: {at: p3, reverse: s.home}
    5: {at: p5, reverse: s.end, kind: spring}
  signals:
    11R: {at: w.distant, arms: 2}
    11L: {at: w.distant}
    2R: {at: w.home, plant: junction, arms: 3, call_on: true, release: 90 s}
    2LA: {at: m.home, plant: junction, release: 90 s}
    2LB: {at: s.home, plant: junction, release: 90 s}
    2LC: {at: b.home, plant: junction, arms: 2, locking: time, release: 90 s}
    6RA: {at: m.end, plant: diamond, lever: 6, release: 90 s}
    4R: {at: s.end, plant: diamond, release: 90 s}
    6L: {at: e.home, plant: diamond, locking: time, release: 90 s}
    9R: {at: n.home, plant: diamond, cleared_by: NT}
    9L: {at: so.home, plant: diamond, cleared_by: ST}
direct:
  junction: {office: tower, plant: junction}
  diamond: {office: tower, plant: diamond}
