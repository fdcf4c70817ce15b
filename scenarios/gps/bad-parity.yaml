# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Wrong clock data with bad parity
description: Two satellites send a clock offset that is far off, in words that must be rejected.
start: 2025-06-10T10:00:00Z
duration: 10 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
faults:
  - kind: field-override
    satellite: [second-highest, third-highest]
    at: 0 # A receiver that has the data set need not read it again.
    field: af0S
    value: 9e-4
    parity: bad
expect:
  operation: npa
