# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Beyond D_max
description: The corrections hold only for the last 8 km.
start: 2025-06-10T10:10:00Z
duration: 6 min
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
gbas:
  id: LSZH
  maxDistance: 8 km
expect:
  operation: cat-i
  also: [gbas-station-rules]
