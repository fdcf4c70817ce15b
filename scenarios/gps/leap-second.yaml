# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Leap second of 2016
description: The receiver must give 23:59:60, and the new year a second later.
start: 2016-12-31T23:45:00Z
duration: 20 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 35.55, longitude: 139.78, height: 45 m }
expect:
  operation: npa
  also: [correct-utc]
