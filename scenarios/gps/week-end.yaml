# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: End of the GPS week
description: The time of week wraps and the data set changes, 18 s before midnight UTC.
start: 2025-06-14T23:50:00Z
duration: 15 min
constellations:
  gps: nominal
receiver:
  position: { latitude: -22.81, longitude: -43.25, height: 5 m }
expect:
  operation: npa
  also: [correct-utc]
