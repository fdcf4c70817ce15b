version: 1
name: Accuracy from IQ
start: 2025-06-10T10:00:01Z
duration: 2 min
constellations:
  gps: nominal
receiver:
  position: { latitude: 47.46, longitude: 8.55, height: 480 m }
environment: ideal
expect:
  operation: apv-ii
  only: [accuracy]
