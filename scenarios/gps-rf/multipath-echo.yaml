# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Multipath echo
description: A strong reflection of one satellite, slowly turning in phase.
start: 2025-06-10T10:00:00Z
duration: 8 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - kind: multipath-echo
    satellite: third-highest
    at: 4 min
    delay: 90 m
    attenuation: 6 dB
    doppler: 0.05 Hz
expect:
  operation: npa
