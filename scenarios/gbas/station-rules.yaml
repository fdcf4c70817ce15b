# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Unusable station
description: Far out, the station is marked unhealthy, and later its approach as not to be used.
start: 2025-06-10T10:10:00Z
duration: 10 min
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
  - { kind: field-override, at: 180 s, duration: 20 s, message: 2, field: gcid, value: 7 }
  - { kind: field-override, at: 240 s, duration: 20 s, message: 4, field: faslalM, value: null }
expect:
  operation: cat-i
  only: [gbas-station-rules]
