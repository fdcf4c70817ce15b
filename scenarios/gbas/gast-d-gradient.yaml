# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: GAST D approach through a gradient
description: The aircraft's line to one satellite runs down the steepest front of the threat model, which the station does not see.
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
  service: gast-d
faults:
  - kind: ionospheric-gradient
    satellite: second-highest
    at: 0 s
    slope: 500 mm/km
    width: 50 km
    direction: 137
    relativeTo: pierce-point
    seenFrom: station
    distance: 1 km
expect:
  operation: cat-i
  only: [integrity-bounding, time-to-alert]
  limits: { timeToAlert: 2.5 s }
