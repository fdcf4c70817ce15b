# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Clock step in the terminal area
description: A satellite jumps by 30 microseconds, and comes back three minutes later.
start: 2025-06-10T10:00:00Z
duration: 10 min
constellations:
  gps: nominal
receiver:
  position: { latitude: -33.95, longitude: 151.18, height: 1500 m }
faults:
  - { kind: clock-step, satellite: third-highest, at: 3 min, duration: 3 min, size: 30 us }
expect:
  operation: terminal
