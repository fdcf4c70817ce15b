# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Carrier interference
description: A continuous wave inside the main lobe, about as strong as one satellite.
start: 2025-06-10T10:00:00Z
duration: 8 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - { kind: carrier-interference, at: 4 min, power: -120.5 dBm, offset: 100 kHz }
expect:
  operation: npa
