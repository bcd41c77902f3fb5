// Writes plain.glb: a bumpy, chequered, vertex-coloured torus with a camera. Its texture seams, its
// hole and the slit along one side give a mesh codec every kind of topology to deal with.
const { Document, NodeIO } = require('@gltf-transform/core');
const sharp = require('sharp');

const around = 40, across = 20;

/** @typedef {[number, number, number]} Vec3 */

/** @type {(u: number, v: number) => Vec3} The surface, which has period 1 in u and in v. */
function point(u, v) {
	const a = 2 * Math.PI * u, b = 2 * Math.PI * v;
	const tube = 0.4 + 0.06 * Math.sin(7 * a) * Math.cos(3 * b);
	const radius = 1 + tube * Math.cos(b);
	return [radius * Math.cos(a), radius * Math.sin(a), tube * Math.sin(b)];
}

/** @type {(u: number, v: number) => Vec3} */
function normal(u, v) {
	const h = 1e-4;
	const [s, t] = [[h, 0], [0, h]].map(([du, dv]) => point(u + du, v + dv).map((x, i) => x - point(u - du, v - dv)[i]));
	const n = [s[1] * t[2] - s[2] * t[1], s[2] * t[0] - s[0] * t[2], s[0] * t[1] - s[1] * t[0]];
	return n.map((x) => x / Math.hypot(...n));
}

/** @type {() => Promise<Buffer>} */
function chequers() {
	const width = 32, height = 16;
	const texels = Uint8Array.from({ length: width * height }, (_, i) => ((i % width >> 1) + (i / width >> 1)) % 2 ? 255 : 130);
	return sharp(texels, { raw: { width, height, channels: 1 } }).png().toBuffer();
}

/** @type {() => Promise<void>} */
async function main() {
	const positions = [], normals = [], uvs = [], colors = [], indices = [];
	for (let j = 0; j <= across; j++) {
		for (let i = 0; i <= around; i++) {
			const u = (i % around) / around, v = (j % across) / across;
			positions.push(...point(u, v));
			normals.push(...normal(u, v));
			uvs.push(i / around, j / across);
			colors.push(...[0, 1, 2].map((k) => 0.5 + 0.4 * Math.cos(2 * Math.PI * (u + k / 3))));
			const corner = j * (around + 1) + i, slit = j === 2 && i >= 3 && i < 9;
			if (i < around && j < across && !slit) {
				indices.push(corner, corner + 1, corner + around + 2, corner, corner + around + 2, corner + around + 1);
			}
		}
	}

	const doc = new Document(), buffer = doc.createBuffer();
	const accessor = (type, array) => doc.createAccessor().setType(type).setArray(array).setBuffer(buffer);
	const material = doc.createMaterial().setMetallicFactor(0).setRoughnessFactor(0.5).setDoubleSided(true)
		.setBaseColorTexture(doc.createTexture().setMimeType('image/png').setImage(await chequers()));
	const primitive = doc.createPrimitive().setMaterial(material)
		.setIndices(accessor('SCALAR', Uint16Array.from(indices)))
		.setAttribute('POSITION', accessor('VEC3', Float32Array.from(positions)))
		.setAttribute('NORMAL', accessor('VEC3', Float32Array.from(normals)))
		.setAttribute('TEXCOORD_0', accessor('VEC2', Float32Array.from(uvs)))
		.setAttribute('COLOR_0', accessor('VEC3', Float32Array.from(colors)));
	const camera = doc.createCamera().setYFov(0.7).setAspectRatio(1).setZNear(0.1).setZFar(100);
	doc.getRoot().setDefaultScene(doc.createScene()
		.addChild(doc.createNode('torus').setMesh(doc.createMesh().addPrimitive(primitive)))
		.addChild(doc.createNode('camera').setCamera(camera).setTranslation([0, 0, 4.5])));
	await new NodeIO().write('plain.glb', doc);
}

main();
