# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Bit errors on every satellite
description: About one subframe in seven fails its parity, from the start and through a cutover.
start: 2025-06-10T11:53:00Z
duration: 15 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - { kind: bit-errors, satellite: all, at: 0, rate: 5e-4 }
expect:
  operation: npa
