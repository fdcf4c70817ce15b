# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Week rollover of 2038
description: The ten-bit week goes from 1023 to 0 at 23:59:42 UTC.
start: 2038-11-20T23:45:00Z
duration: 20 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
expect:
  operation: npa
  also: [correct-utc]
