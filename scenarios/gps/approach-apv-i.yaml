# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: APV-I approach without an ionosphere
description: GPS alone cannot bound the ionosphere tightly enough for vertical guidance, so it is left out.
start: 2025-06-10T10:00:00Z
duration: 8 min
environment:
  ionosphere: none
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
      speed: 135 kt
expect:
  operation: apv-i
