# yaml-language-server: $schema=../schemas/device.schema.json
version: 1
name: Receiver on two serial ports
input: { serial: { path: /dev/ttyUSB0, baud: 115200 }, protocol: ubx }
output: { serial: { path: /dev/ttyUSB1, baud: 115200 }, protocol: nmea }
before:
  - reset: cold
  - wait: 2 s
