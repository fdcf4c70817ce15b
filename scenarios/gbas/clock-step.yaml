# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Withdrawn satellite
description: A clock jumps, and the station withdraws the satellite.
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
  - { kind: clock-step, satellite: lowest, at: 3 min, size: 100 m }
expect:
  operation: cat-i
  also: [gbas-source-rules]
  skip: [integrity-bounding] # The station may take its time to alert.
