#!/bin/sh
# Starts RTKLIB's rtkrcv as a serial receiver on ports/in and ports/out, until it is stopped with Ctrl-C.
# Usage: sh bench.sh on|off    (whether it may exclude a faulty satellite)
set -eu
exclusion=${1:?usage: sh bench.sh on|off}
cd "$(dirname "$0")"

# rtkrcv keeps its ephemerides in its folder, so a new folder is a cold start.
rm -rf ports
mkdir ports
cd ports
started=''
trap 'kill $started 2>/dev/null || true; wait' EXIT
trap 'exit 0' INT TERM

for name in in out console; do
  socat "pty,raw,echo=0,link=$name" "pty,raw,echo=0,link=$name-receiver" &
  started="$! $started"
  until [ -e "$name" ] && [ -e "$name-receiver" ]; do kill -0 $! && sleep 0.1 || exit 1; done
done

# rtkrcv wants a port's name without /dev/, and says nothing if it gets a whole path.
port() { readlink "$1-receiver" | sed 's|^/dev/||'; }
cat >rtkrcv.conf <<OPTIONS
inpstr1-type=serial
inpstr1-path=$(port in):921600:8:n:1:off
inpstr1-format=ubx
outstr1-type=serial
outstr1-path=$(port out):921600:8:n:1:off
outstr1-format=nmea
out-height=ellipsoidal
pos1-posmode=single
pos1-navsys=1
pos1-elmask=5
pos1-ionoopt=brdc
pos1-tropopt=saas
pos1-posopt5=$exclusion
OPTIONS

rtkrcv -s -o rtkrcv.conf -d "$(readlink console-receiver)" 2>rtkrcv.log &
started="$! $started"
sleep 1
kill -0 $!
echo "rtkrcv is ready, with fault exclusion $exclusion."
wait $!
