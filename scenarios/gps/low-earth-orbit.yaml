# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Low Earth orbit
description: Large Doppler shifts, and satellites that rise and set within minutes.
start: 2025-06-10T10:00:00Z
duration: 30 min
environment:
  ionosphere: none
constellations:
  gps: nominal
receiver:
  trajectory:
    orbit: { altitude: 550 km, inclination: 53 }
  mask: 0
expect:
  operation: terminal
