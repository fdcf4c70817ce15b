# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Cold start on the ground
description: A calm sky for a whole almanac cycle, from a receiver that knows nothing.
start: 2025-06-10T10:00:00Z
duration: 15 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
expect:
  operation: npa
  also: [time-to-first-fix, correct-utc]
