# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Tracking sensitivity
description: All satellites fade in steps to 3 dB below the limit, which leaves room for the bench's uncertainty.
start: 2025-06-10T10:00:00Z
duration: 11 min
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
faults:
  - { kind: outage, satellite: all, at: 180 s, duration: 30 s } # Shows that the receiver does not coast.
  - { kind: signal-level, satellite: all, at: 300 s, power: -131.5 dBm }
  - { kind: signal-level, satellite: all, at: 390 s, power: -134.5 dBm }
  - { kind: signal-level, satellite: all, at: 480 s, power: -136 dBm }
  - { kind: signal-level, satellite: all, at: 570 s, power: -137.5 dBm }
expect:
  operation: npa
  only: [sensitivity]
