# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Loss of two satellites
description: The two highest satellites vanish for three minutes, and are acquired again.
start: 2025-06-10T10:00:00Z
duration: 10 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - { kind: outage, satellite: [highest, second-highest], at: 3 min, duration: 3 min }
expect:
  operation: npa
