#!/bin/sh
# Writes the fixtures with OpenImageIO and OpenEXR, so that the decoder is tested against other code.
# It needs oiiotool, a C++ compiler and OpenEXR's development files.
set -eu
cd "$(dirname "$0")"

# Each ramp is 9x18 pixels with R = x, G = y and B = 0.5.
ramp() {
	oiiotool --nosoftwareattrib --pattern fill:topleft=0,0,0.5:topright=8,0,0.5:bottomleft=0,17,0.5:bottomright=8,17,0.5 9x18 3 \
		--attrib DateTime "2000:01:01 00:00:00" --attrib comments ramp "$@"
}

ramp -d half --compression none -o half-none.exr
ramp -d half --compression zips -o half-zips.exr
ramp -d half -d G=float --compression zip --origin -3-20 --fullpixels -o mixed-zip-offset.exr
ramp -d half --compression piz -o piz.exr
ramp -d half --compression zip --tile 16 16 -o tiled.exr
ramp -d half --dup --mulc 2 --siappend -o parts.exr
ramp -d half --dup --mulc 2 --siappend --tile 16 16 -o parts-tiled.exr
ramp -d half --ch R,G,B,A=1,Z=1 --deepen -o deep.exr

program=$(mktemp)
trap 'rm -f "$program"' EXIT
# shellcheck disable=SC2046 # the flags are separate words
c++ -o "$program" generate.cpp $(pkg-config --cflags --libs OpenEXR)
"$program"
