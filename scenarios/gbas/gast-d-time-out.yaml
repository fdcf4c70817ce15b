# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: GAST D time-out below 200 ft
description: The corrections stop just before the threshold, where they may be only 1.5 s old.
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
  service: gast-d
faults:
  - { kind: lost-bursts, at: 352 s }
expect:
  operation: cat-i
  only: [gbas-time-out]
