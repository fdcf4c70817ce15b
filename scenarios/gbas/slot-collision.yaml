# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Slot collision
description: A second station wipes out the slots for 20 s, so the corrections time out.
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
  - { kind: slot-collision, at: 4 min, duration: 20 s, relativePower: 0 dB }
expect:
  operation: cat-i
  skip: [no-interruption]
  also: [gbas-time-out]
