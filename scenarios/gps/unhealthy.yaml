# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Two satellites set unhealthy
description: Both go wrong a minute after they say so. Exclusion cannot cope with two; the flag must be heeded.
start: 2025-06-10T10:00:00Z
duration: 10 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - { kind: unhealthy, satellite: [second-highest, third-highest], at: 3 min }
  - { kind: clock-step, satellite: [second-highest, third-highest], at: 4 min, size: 5 km }
expect:
  operation: npa
