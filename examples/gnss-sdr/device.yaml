version: 1
name: GNSS-SDR
input: { process: { command: [sh, receive.sh] }, protocol: iq, sampleRate: 2.6 MHz, radio: false }
output: { protocol: nmea }
settle: 10 min # It ends sooner, when the program does.
