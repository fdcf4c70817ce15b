# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Ephemeris error
description: A satellite is off its orbit. The error that corrections leave grows with the distance from the station.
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
  monitors: none
faults:
  - { kind: ephemeris-error, satellite: highest, at: 0 s, crossTrack: 2 km }
expect:
  operation: cat-i
  also: [gbas-protection-levels]
