// Writes streams.json: data of our own as meshoptimizer 1.3.0 encodes it, and as it decodes that again.
//
//	npm install --prefix DIR meshoptimizer@1.3.0
//	NODE_PATH=DIR/node_modules node generate.cjs
const fs = require('node:fs');
const path = require('node:path');
const { MeshoptEncoder: encoder, MeshoptDecoder: decoder } = require('meshoptimizer');

let state = 1;
/** @type {(n: number) => number} A repeatable integer below n. */
const random = (n) => (state = (state * 48271) % 2147483647) % n;
/** @type {(n: number, f: (i: number) => number[]) => number[]} */
const table = (n, f) => Array.from({ length: n }, (_, i) => f(i)).flat();
/** @type {(array: ArrayBufferView) => Buffer} */
const bytes = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
/** @type {(n: number) => number[]} */
const unitVector = (n) => {
	const v = table(n, () => [random(2001) - 1000]);
	return v.map((x) => x / Math.hypot(...v));
};

const lines = [];
/** @type {(Name: string, data: ArrayBufferView, Stride: number, Mode: string, Filter?: string, version?: number) => void} */
function add(Name, data, Stride, Mode, Filter = 'NONE', version = 1) {
	const Count = data.byteLength / Stride;
	const stream = Mode === 'ATTRIBUTES'
		? encoder.encodeVertexBufferLevel(bytes(data), Count, Stride, 3, version)
		: encoder.encodeGltfBuffer(bytes(data), Count, Stride, Mode);
	const want = Buffer.alloc(data.byteLength);
	decoder.decodeGltfBuffer(want, Count, Stride, stream, Mode, Filter);
	lines.push(JSON.stringify({ Name, Mode, Filter, Count, Stride, Stream: bytes(stream).toString('base64'), Want: want.toString('base64') }));
}

/** @type {() => void} */
function main() {
	for (const version of [0, 1]) {
		const attributes = (name, data, stride) => add(`version ${version}, ${name}`, data, stride, 'ATTRIBUTES', 'NONE', version);
		attributes('one element', Uint8Array.of(1, 2, 3, 4), 4);
		attributes('every width of delta', Uint8Array.from(table(300, (i) => [7, i >> 3, random(1 << (i >> 4) % 9), random(256)])), 4);
		attributes('shorts', Uint16Array.from(table(270, (i) => [i * 131, 60000 - i * 77 + random(9)])), 4);
		attributes('bit fields', Uint32Array.from(table(100, () => [random(256) << 5 | 1 << 30])), 4);
		attributes('the widest elements', Uint8Array.from(table(35, (i) => table(256, (j) => [j % 16 ? j : i * j]))), 256);
	}

	const grid = table(64, (i) => [0, 9, 1, 1, 9, 10].map((corner) => corner + i + (i >> 3)));
	const ordered = Uint32Array.from(grid);
	encoder.reorderMesh(ordered, true, true);
	const soup = (n) => table(300, () => [random(n)]);
	add('an optimized grid, twice', Uint16Array.of(...ordered, ...ordered), 2, 'TRIANGLES');
	add('a grid in rows, there and back', Uint32Array.of(...grid, ...grid.toReversed()), 4, 'TRIANGLES');
	add('a soup of few vertices', Uint16Array.from(soup(24)), 2, 'TRIANGLES');
	add('a soup of many vertices', Uint32Array.from(soup(1e9)), 4, 'TRIANGLES');
	add('two interleaved runs', Uint16Array.from(table(50, (i) => [i, 9000 - i])), 2, 'INDICES');
	add('scattered indices', Uint32Array.from(soup(1e9)), 4, 'INDICES');

	const n = 50;
	const tangents = Float32Array.from(table(n, (i) => [...unitVector(3), i % 2 ? 1 : -1]));
	const colors = Float32Array.from(table(4 * n, () => [random(101) / 100]));
	for (const [stride, bits] of [[4, 8], [4, 5], [8, 16], [8, 11]]) {
		add(`tangents of ${bits} bits`, encoder.encodeFilterOct(tangents, n, stride, bits), stride, 'ATTRIBUTES', 'OCTAHEDRAL');
		add(`colours of ${bits} bits`, encoder.encodeFilterColor(colors, n, stride, bits), stride, 'ATTRIBUTES', 'COLOR');
	}
	const rotations = Float32Array.from(table(n, () => unitVector(4)));
	const floats = Float32Array.from(table(3 * n, () => [(random(2001) - 1000) * 10 ** (random(21) - 10)]));
	for (const bits of [9, 16]) {
		add(`rotations of ${bits} bits`, encoder.encodeFilterQuat(rotations, n, 8, bits), 8, 'ATTRIBUTES', 'QUATERNION');
		add(`floats of ${bits} bits`, encoder.encodeFilterExp(floats, n, 12, bits), 12, 'ATTRIBUTES', 'EXPONENTIAL');
	}
	fs.writeFileSync(path.join(__dirname, 'streams.json'), `[\n${lines.join(',\n')}\n]\n`);
}

Promise.all([encoder.ready, decoder.ready]).then(main);
