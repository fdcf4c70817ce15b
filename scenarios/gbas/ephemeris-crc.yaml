# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Wrong ephemeris CRC
description: The station's ephemeris for one satellite is not the aircraft's.
start: 2025-06-10T10:10:00Z
duration: 6 min
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
gbas:
  id: LSZH
faults:
  - { kind: field-override, satellite: lowest, at: 3 min, message: 1, field: ephemerisCrc, value: 1 }
expect:
  operation: cat-i
  also: [gbas-source-rules]
