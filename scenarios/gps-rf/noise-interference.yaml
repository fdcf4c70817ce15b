# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Band-limited noise
description: A megahertz of noise on L1, which costs about 3 dB of C/N0.
start: 2025-06-10T10:00:00Z
duration: 8 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - { kind: noise-interference, at: 4 min, power: -110.5 dBm, bandwidth: 1 MHz }
expect:
  operation: npa
