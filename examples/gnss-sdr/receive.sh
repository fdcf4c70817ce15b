#!/bin/sh
# GNSS-SDR as a device: samples on standard input, NMEA on standard output. It needs a whole file to work on.
set -eu
configuration=$(cd "$(dirname "$0")" && pwd)/receiver.conf
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
cd "$work"
cat >signal.cs8
gnss-sdr --config_file="$configuration" --log_dir=. --keyboard=false >&2
# Without a fix there is no such file, which is the receiver's silence and no fault of the bench.
[ ! -e fixes.nmea ] || cat fixes.nmea
