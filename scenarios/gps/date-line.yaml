# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
name: Cruise across the date line and the equator
description: A turning track at flight level 370, on which latitude and longitude both change sign.
start: 2025-06-10T10:00:00Z
duration: 10 min
constellations:
  gps: nominal
receiver:
  trajectory: date-line.csv
expect:
  operation: en-route
