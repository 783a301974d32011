version: 1
name: bound-siding
description: A model railway's siding behind the interlocking, over MQTT. See docs/guides/model-railway.md.
# No real layout or JMRI has been tried with this. `codeline run` rehearses it with nothing connected.

railway:
  track:
    - {from: west, to: ash.left, length: 1 mi, section: WT}
    - {layout: siding, name: ash, left: 1, right: 3}
    - {from: ash.right, to: east, length: 1 mi, section: ET}
  ends: {west: open, east: open}

lines:
  main:
    profile: uss-506
    office: tower
    stations:
      ash-west: {address: auto, mile: 1, plant: ash.left}
      ash-east: {address: auto, mile: 2, plant: ash.right}

bridges:
  layout:
    kind: mqtt
    host: 127.0.0.1
    port: 1883
    bindings:
      - {for: {s: [WT, 1T, 1MT, 3T, ET]}, sensor: $s, section: $s}
      # Turnout 1 has no contacts, so it is taken to follow in its time. Turnout 3 has two.
      - {turnout: 1, switch: 1}
      - {turnout: 3, switch: 3}
      - {sensor: 3N, switch: 3, detects: normal}
      - {sensor: 3R, switch: 3, detects: reverse}
      - {for: {s: [1R, 1LA, 1LB, 3L, 3RA, 3RB]}, mast: $s, signal: $s}

script:
  # Recall both stations, so that the office's lamps are right.
  - {at: 1 s, station: ash-west, send: {}}
  - {at: 1 s, station: ash-east, send: {}}
