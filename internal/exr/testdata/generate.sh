#!/bin/sh
# Writes the fixtures with OpenImageIO, so that the decoder is tested against another encoder.
# Each is 9x18 pixels with R = x, G = y and B = 0.5.
set -eu
cd "$(dirname "$0")"

ramp() {
	oiiotool --nosoftwareattrib --pattern fill:topleft=0,0,0.5:topright=8,0,0.5:bottomleft=0,17,0.5:bottomright=8,17,0.5 9x18 3 \
		--attrib DateTime "2000:01:01 00:00:00" --attrib comments ramp "$@"
}

ramp -d half --compression none -o half-none.exr
ramp -d half --compression zips -o half-zips.exr
ramp -d half -d G=float --compression zip --origin -3-20 -o mixed-zip-offset.exr
ramp -d half --compression piz -o piz.exr
ramp -d half --compression zip --tile 16 16 -o tiled.exr
