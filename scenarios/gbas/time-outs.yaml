# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Time-outs
description: The corrections fall silent, fail their CRC, come late, turn into test blocks, and give way to another station's.
start: 2025-06-10T10:10:00Z
duration: 8 min
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
gbas:
  id: LSZH
faults:
  - { kind: lost-bursts, at: 180 s, duration: 10 s }
  - { kind: corrupt-bursts, at: 230 s, duration: 10 s }
  - { kind: late-bursts, at: 280 s, duration: 10 s, delay: 5 s }
  - { kind: test-blocks, at: 330 s, duration: 10 s, mode: instead }
  - { kind: lost-bursts, at: 380 s, duration: 10 s }
  - { kind: wrong-station, at: 380 s, duration: 10 s }
expect:
  operation: cat-i
  skip: [no-interruption]
  also: [gbas-time-out]
