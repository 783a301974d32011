version: 1
name: junction-coded
include: junction.yaml
direct: ~
lines:
  line:
    profile: uss-504b
    office: tower
    stations:
      switches: {address: 234, mile: 1, plant: junction, controls: [1NWZ, 1RWZ, 3NWZ, 3RWZ]}
      signals: {address: 235, mile: 1, plant: junction, controls: [2LGZ, 2RGZ, COZ], indications: [2RGK]}
      diamond: {address: 236, mile: 2, plant: diamond, controls: [4RGZ, 6LGZ, 6RGZ], indications: [6LGK]}
