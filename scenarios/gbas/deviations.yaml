# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Deviations off the path
description: The aircraft flies beside and above the broadcast path, so that the scale of both deviations shows.
start: 2025-06-10T10:10:00Z
duration: 5 min
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
gbas:
  id: LSZH
  approaches: [{ course: 138.5, glidePath: 2.7 }]
expect:
  operation: cat-i
  also: [gbas-deviations, gbas-protection-levels]
