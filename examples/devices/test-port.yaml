# yaml-language-server: $schema=../schemas/device.schema.json
version: 1
name: Receiver with a test port
input: { serial: { path: /dev/ttyUSB0, baud: 460800 }, protocol: test-port }
output: { protocol: test-port }
identify: protocol
