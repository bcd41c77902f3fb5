#!/bin/sh
# Writes one model of our own, and the same as each of the usual tools compresses it.
#
#	npm install --prefix DIR gltfpack@1.3.0 @gltf-transform/cli@4.5.1
#	./generate.sh DIR
set -eu
NODE_PATH=$(cd "${1:?give the folder where the npm packages are installed}/node_modules" && pwd)
PATH=$NODE_PATH/.bin:$PATH
export NODE_PATH
cd "$(dirname "$0")"

node model.cjs
gltfpack -i plain.glb -o quantized.glb
gltfpack -i plain.glb -o meshopt.glb -cc -ce ext
gltfpack -i plain.glb -o meshopt-khr.glb -cz -ce khr
gltf-transform draco plain.glb draco-edgebreaker.glb --method edgebreaker
gltf-transform draco plain.glb draco-sequential.glb --method sequential
