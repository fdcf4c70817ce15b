# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: GAST D broadcast at a monitor
description: An hour of an authenticated broadcast, which takes in a change of ephemeris and is long enough to bound the error of the corrections.
start: 2025-06-10T09:30:00Z
duration: 1 h
constellations:
  gps: nominal
receiver:
  position: { latitude: 53.0475, longitude: 8.7867, height: 45 m }
gbas:
  service: gast-d
  slots: [C, D]
  periods: { type5: 10 s }
  approaches:
    - threshold: { latitude: 53.0468, longitude: 8.8047, height: 44 m }
      course: 268
expect:
  only:
    - vdb-format
    - vdb-fidelity
    - vdb-rates
    - vdb-slots
    - vdb-authentication
    - vdb-latency
    - vdb-correction-accuracy
