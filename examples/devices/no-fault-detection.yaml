# yaml-language-server: $schema=../schemas/device.schema.json
version: 1
name: Receiver without fault detection
reference: { model: gnss-receiver, defects: [no-fault-detection] }
