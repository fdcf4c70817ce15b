# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Reacquisition
description: All signals vanish for 15 s and then for 30 s, on an approach.
start: 2025-06-10T10:00:00Z
duration: 8 min
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
faults:
  - { kind: outage, satellite: all, at: 4 min, duration: 15 s }
  - { kind: outage, satellite: all, at: 6 min, duration: 30 s }
expect:
  operation: npa
  only: [reacquisition]
