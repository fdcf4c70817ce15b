# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Unannounced manoeuvre
description: A satellite is kilometres from where its ephemeris says, and stays marked healthy.
start: 2025-06-10T10:00:00Z
duration: 10 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 1.36, longitude: 103.99, height: 20 m }
faults:
  - kind: ephemeris-error
    satellite: third-highest
    at: 4 min
    radial: 2 km
    alongTrack: 8 km
    crossTrack: 500 m
expect:
  operation: npa
