# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Category I approach
description: GAST C down to the threshold, with no fault.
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
  frequency: 114.05 MHz
  receivers: 4
expect:
  operation: cat-i
  also: [gbas-protection-levels]
