#!/usr/bin/env bash
# Renders the pictures of the README and the manual into docs/images. With names, such as "teapot", it renders only
# those. The pages that show a command beside a picture must agree with its line here.
set -euo pipefail
cd "$(dirname "$0")/.."

CGO_ENABLED=0 go build -o .tools/metatron ./cmd/metatron
wanted=" $* "

# picture NAME SCENE FLAG...
picture() {
    if [[ $wanted == "  " || $wanted == *" $1 "* ]]; then
        echo "docs/images/$1.jpg"
        .tools/metatron render "testdata/$2" -o "docs/images/$1.jpg" --device cpu --quality 88 "${@:3}"
    fi
}

# The README's gallery.
picture teapot teapot.glb --preset photo --size 640x480
picture perfume perfume.glb --preset photo --size 640x480
picture chess chess.glb --preset photo --size 640x480
picture showcase showcase.glb --spp 256

# docs/first-picture.md.
picture teapot-plain teapot.glb --size 400x300
picture teapot-cream teapot.glb --preset photo --size 400x300 --backdrop '#f3e9d8' --orbit -35,30
picture teapot-pot teapot.glb --preset photo --size 400x300 --hide cup --orbit 0,8

# The pages on lights, media, spectra and materials.
picture sunset shore.glb --env sky --sun-elevation 4 --sun-azimuth 10 --size 720x405 --spp 64
picture cloud cloud.gltf --env sky --sun-elevation 20 --sun-azimuth 255 --size 560x315 --spp 40 --max-depth 200
picture metals metals.glb --size 800x300 --spp 128
picture materials materials.glb --size 900x450 --spp 256
picture gem gem.glb --size 720x480 --spp 128 --env-intensity 0.25 --background 0.01,0.01,0.012

# docs/cloth.md and docs/animation.md.
picture drape drape.glb --preset photo --size 720x480 --cloth sheet --time 2.5 --orbit 10,15
picture top top.glb --preset photo --size 640x400 --time 0.5 --shutter 0.04 --orbit 0,25

# docs/glass.md.
picture prism prism.glb --env 0.04,0.04,0.05 --size 480x320 --spp 256
picture goblet goblet.glb --env studio --env-intensity 0.3 --size 480x320 --spp 256
