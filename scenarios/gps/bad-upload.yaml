# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Wrong orbit data with good parity
description: One satellite sends a wrong mean anomaly from the start, which only the residuals can reveal.
start: 2025-06-10T10:00:00Z
duration: 10 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - { kind: field-override, satellite: third-highest, at: 0, field: m0Rad, value: 1.0 }
expect:
  operation: npa
