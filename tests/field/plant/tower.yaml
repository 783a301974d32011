# A main line with a distant, a derail and a movable-point frog where a branch crosses it.
version: 1
railway:
  speed: 20 mph
  track:
    - {from: west, to: d, length: 1000 ft, section: 1T, one_way: right}
    - {from: d, to: h, length: 1000 ft, section: 1T}
    - {from: h, to: derail, length: 100 ft, section: 2T}
    - {from: derail, to: a, length: 200 ft, section: 2T}
    - {from: a, to: x, length: 200 ft, section: 3T}
    - {from: x, to: b, length: 200 ft, section: 3T}
    - {from: b, to: p, length: 600 ft, section: 4T}
    - {from: p, to: c, length: 200 ft, section: 4T}
    - {from: p, to: s, length: 200 ft, section: 4T}
    - {from: c, to: east, length: 1000 ft, section: 5T, one_way: right}
    - {from: s, to: dock, length: 1000 ft, section: 6T, one_way: right}
    - {from: north, to: n, length: 1000 ft, section: 7T}
    - {from: n, to: y, length: 200 ft, section: 8T}
    - {from: y, to: m, length: 200 ft, section: 8T}
    - {from: m, to: south, length: 1000 ft, section: 9T, one_way: right}
  ends: {west: open, east: open, dock: buffer, north: open, south: open}
  crossings: {diamond: [x, y]}
  switches:
    10: {at: derail, form: derail}
    11: {at: x, reverse: y, form: frog}
    12: {at: p, reverse: s}
  signals:
    1R: {at: d, plant: tower, repeats: [2R]}
    2R: {at: h, plant: tower, release: 1 min}
    3R: {at: n, plant: tower, best: restricting}
direct:
  desk: {office: tower, plant: tower}
