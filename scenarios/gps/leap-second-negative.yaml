# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: A negative leap second
description: An invented day without 23:59:59, which has never happened on the air.
start: 2029-12-31T23:45:00Z
duration: 20 min
leapSeconds:
  - { date: 2029-12-31, step: -1 }
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
expect:
  operation: npa
  also: [correct-utc]
