# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Emission of a VDB transmitter
description: Ten seconds of full bursts, recorded as IQ at 157 ksample/s or more. With 4.8 Msample/s, add distant-channel-power.
start: 2025-06-10T09:30:00Z
duration: 10 s
constellations:
  gps: nominal
receiver:
  position: { latitude: 53.0475, longitude: 8.7867, height: 45 m }
gbas:
  service: gast-d
  frequency: 112.375 MHz
  slots: [C, D]
  approaches:
    - threshold: { latitude: 53.0468, longitude: 8.8047, height: 44 m }
      course: 268
expect:
  only:
    - carrier-frequency
    - symbol-rate
    - error-vector-magnitude
    - burst-coding
    - burst-timing
    - burst-ramps
    - adjacent-channel-power
    - off-slot-power
