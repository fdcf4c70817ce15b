# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Blocks to pass over
description: Test blocks, another station and messages that no standard defines come beside the good corrections.
start: 2025-06-10T10:10:00Z
duration: 7 min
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
  - { kind: test-blocks, at: 3 min, duration: 1 min }
  - { kind: wrong-station, at: 4 min, duration: 1 min }
  - { kind: unknown-messages, at: 5 min }
expect:
  operation: cat-i
  also: [gbas-protection-levels]
