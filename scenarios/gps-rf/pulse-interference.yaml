# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Pulsed interference
description: Pulses some 35 dB above a satellite, for one per cent of the time.
start: 2025-06-10T10:00:00Z
duration: 8 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - { kind: pulse-interference, at: 4 min, power: -94 dBm, width: 125 us, period: 12.5 ms }
expect:
  operation: npa
