# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Clock ramp on a non-precision approach
description: The fault starts on the glide path, three minutes before the threshold.
start: 2025-06-10T10:00:00Z
duration: 8 min
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
      speed: 135 kt
faults:
  - { kind: clock-ramp, satellite: third-highest, at: 5 min, rate: 5 m/s }
expect:
  operation: npa
