# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Ephemeris cutovers
description: Seven hours, which is three changes of data set and enough samples for the accuracy claim.
start: 2025-06-10T09:00:00Z
duration: 7 h
constellations:
  gps: nominal
receiver:
  position: { latitude: 64.13, longitude: -21.94, height: 80 m }
expect:
  operation: en-route
  also: [accuracy-confidence]
