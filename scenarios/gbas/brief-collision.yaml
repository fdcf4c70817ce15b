# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Collisions to bridge
description: A second station wipes out the slots for 2 s, and later sends in them 26 dB down. Neither may end the guidance.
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
  - { kind: slot-collision, at: 3 min, duration: 2 s, relativePower: 0 dB }
  - { kind: slot-collision, at: 4 min, relativePower: -26 dB }
expect:
  operation: cat-i
