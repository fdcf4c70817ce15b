version: 1
name: Clock ramp on a real day
start: 2020-06-25T10:10:00Z
duration: 4 min
constellations:
  gps: { navigation: brdc.rnx }
receiver:
  position: { latitude: 55.49, longitude: 8.46, height: 60 m }
faults:
  - { kind: clock-ramp, satellite: highest, at: 2 min, rate: 20 m/s }
expect:
  operation: npa
  skip: [integrity-bounding] # NMEA has no protection levels.
