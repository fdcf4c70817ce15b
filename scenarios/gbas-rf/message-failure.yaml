# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: VDB message failure rate
description: An hour at the least level, and an hour with a second station 26 dB down in the same slots.
start: 2025-06-10T10:10:00Z
duration: 2 h
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
gbas:
  id: LSZH
  level: -87 dBm
  approaches: [{ threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }, course: 137 }]
faults:
  - { kind: vdb-level, at: 1 h, power: -70 dBm }
  - { kind: vdb-interference, at: 1 h, relativePower: -26 dB }
expect:
  only: [message-failure-rate]
