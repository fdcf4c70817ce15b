# yaml-language-server: $schema=../../schemas/device.schema.json
version: 1
name: Receiver behind a HackRF
# The radio stays off until you add `conducted: true`. Do so once it feeds only a cable, through a DC block
# and attenuators.
input: { hackrf: { gain: 0 dB }, protocol: iq, sampleRate: 2.6 MHz }
output: { serial: { path: /dev/ttyUSB0, baud: 115200 }, protocol: nmea }
