# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: A future leap second
description: An invented leap second, which only the navigation message announces.
start: 2030-06-30T23:45:00Z
duration: 20 min
leapSeconds:
  - { date: 2030-06-30, step: 1 }
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
expect:
  operation: npa
  also: [correct-utc]
