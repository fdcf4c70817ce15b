version: 1
name: RTKLIB rtkrcv
input: { serial: { path: ports/in, baud: 921600 }, protocol: ubx }
output: { serial: { path: ports/out, baud: 921600 }, protocol: nmea }
pacing: 20x
settle: 2 s
