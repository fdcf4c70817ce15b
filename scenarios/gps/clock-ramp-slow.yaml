# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Slow clock ramp
description: A drift that stays below the detection threshold for minutes; the protection level must cover it.
start: 2025-06-10T10:00:00Z
duration: 30 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 40.64, longitude: -73.78, height: -28 m }
faults:
  - { kind: clock-ramp, satellite: second-highest, at: 5 min, rate: 0.1 m/s }
expect:
  operation: npa
