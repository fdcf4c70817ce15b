# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Biased reference receiver
description: One reference receiver is biased and the station does not notice. The H1 bound must rise.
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
  monitors: none
faults:
  - { kind: reference-receiver-failure, at: 3 min, bias: 20 m }
expect:
  operation: cat-i
  also: [gbas-protection-levels]
