# A junction whose main line crosses a belt line, with something of everything on its frame.
version: 1
railway:
  speed: 30 mph
  track:
    - {from: west, to: d, length: 2000 ft, section: DT}
    - {from: d, to: w, length: 3000 ft, section: WT}
    - {from: w, to: w.derail, length: 100 ft, section: 3T}
    - {from: w.derail, to: x, length: 400 ft, section: 3T}
    - {from: x, to: m, length: 300 ft, section: 3T}
    - {from: m, to: points, length: 300 ft, section: 5T}
    - {from: points, to: e, length: 300 ft, section: 5T}
    - {from: points, to: b, length: 300 ft, section: 5T}
    - {from: e, to: east, length: 4000 ft, section: ET}
    - {from: b, to: branch, length: 4000 ft, section: BT, row: 1}
    - {from: north, to: n, length: 3000 ft, section: NT, row: -1}
    - {from: n, to: n.derail, length: 100 ft, section: 7T, row: -1}
    - {from: n.derail, to: y, length: 300 ft, section: 7T}
    - {from: y, to: s.derail, length: 300 ft, section: 7T}
    - {from: s.derail, to: s, length: 100 ft, section: 7T, row: 2}
    - {from: s, to: south, length: 3000 ft, section: ST, row: 2}
  ends: {west: open, east: open, branch: open, north: open, south: open}
  crossings: {belt: [x, y]}
  switches:
    3: {at: w.derail, form: derail}
    5: {at: points, reverse: b}
    7: {at: n.derail, form: derail}
    8: {at: s.derail, form: derail}
  signals:
    1: {at: d, facing: right, plant: tower, repeats: [2]}
    2: {at: w, facing: right, plant: tower, arms: 2, clockwork: true, release: 2 min, call_on_by: 2}
    10R: {at: n, plant: tower, locking: time, release: 90 s}
    10L: {at: s, plant: tower, locking: time, release: 90 s}
    12: {at: e, facing: left, plant: tower, whole_route: true, call_on_by: 13}
    14: {at: b, facing: left, plant: tower}
  relays:
    COMING: {when: occupied(DT), plant: tower, shows: bell}
  buttons:
    seal: {plant: tower, cuts_out: [5T]}
    horn: {plant: tower}
  frames:
    tower: {plant: tower, spaces: 16, tied: [[7, 8]], slot_lights: true}
