# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: GCID on final approach
description: The station is marked unhealthy when the aircraft is on final approach, which must go on.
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
  - { kind: field-override, at: 5 min, message: 2, field: gcid, value: 7 }
expect:
  operation: cat-i
