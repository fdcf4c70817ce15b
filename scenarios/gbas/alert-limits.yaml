# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Narrowing alert limit
description: FASVAL is so low that the vertical limit comes down through the protection level before the threshold.
start: 2025-06-10T10:10:00Z
duration: 6 min
constellations:
  gps: nominal
receiver:
  trajectory:
    approach:
      threshold: { latitude: 47.4831, longitude: 8.5347, height: 474 m }
      course: 137
gbas:
  id: LSZH
  approaches: [{ verticalAlertLimit: 1 m }]
expect:
  operation: cat-i
  only: [gbas-alert-limits]
