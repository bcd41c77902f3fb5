// Writes the fixtures that need the OpenEXR library itself. generate.sh builds and runs it.
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfRgbaFile.h>
#include <ImfTiledOutputFile.h>

#include <map>
#include <string>
#include <vector>

using namespace Imf;
using Imath::Box2i;

// A picture is a header and pixels to go with it: slopes, an edge and a flat area, unlike in each channel.
struct Picture {
	Header header;
	FrameBuffer frame;
	std::map<std::string, std::vector<unsigned>> planes;

	explicit Picture(const Box2i& window) : header(window, window) {}

	void add(const std::string& name, PixelType type, int sampling = 1, bool perceptual = false) {
		const Box2i window = header.dataWindow();
		const int width = (window.size().x + 1) / sampling, height = (window.size().y + 1) / sampling;
		std::vector<unsigned>& plane = planes[name];
		plane.resize(width * height);
		for (int i = 0; i < width * height; i++) {
			const int x = i % width, y = i / width;
			const float value = y >= 12 ? 0.25f * planes.size() : x < 9 ? (x + y - 3.0f) / 8 : 3.0f * planes.size() - y;
			if (type == HALF) *reinterpret_cast<half*>(&plane[i]) = value;
			if (type == FLOAT) *reinterpret_cast<float*>(&plane[i]) = value / 3;
			if (type == UINT) plane[i] = 70000 * x + y;
		}
		header.channels().insert(name, Channel(type, sampling, sampling, perceptual));
		frame.insert(name, Slice::Make(type, plane.data(), window, 4, 4 * width, sampling, sampling));
	}

	void write(const std::string& name, Compression compression) {
		header.compression() = compression;
		OutputFile file((name + ".exr").c_str(), header);
		file.setFrameBuffer(frame);
		file.writePixels(header.dataWindow().size().y + 1);
	}

	// writeTiles stores every level of a rip map, with the tiles backwards.
	void writeTiles(const std::string& name, Compression compression) {
		header.compression() = compression;
		header.lineOrder() = RANDOM_Y;
		header.setTileDescription(TileDescription(19, 21, RIPMAP_LEVELS, ROUND_UP));
		TiledOutputFile file((name + ".exr").c_str(), header);
		file.setFrameBuffer(frame);
		for (int ly = file.numYLevels(); ly--;)
			for (int lx = file.numXLevels(); lx--;)
				for (int y = file.numYTiles(ly); y--;)
					for (int x = file.numXTiles(lx); x--;) file.writeTile(x, y, lx, ly);
	}

	// writeDecoded stores what OpenEXR reads from a lossy file, without further loss.
	void writeDecoded(const std::string& name) {
		InputFile file((name + ".exr").c_str());
		file.setFrameBuffer(frame);
		file.readPixels(header.dataWindow().min.y, header.dataWindow().max.y);
		write(name + "-decoded", ZIP_COMPRESSION);
	}
};

const Box2i window({-4, -6}, {17, 31});

// mixed has a channel for every path through the codecs.
void writeMixed(const std::string& name, Compression compression, bool lossy) {
	Picture p(window);
	for (const char* channel : {"R", "G", "B", "A", "Z"}) p.add(channel, HALF);
	p.add("Y", FLOAT);
	p.add("id", UINT);
	p.add("RY", HALF, 2, true);
	p.add("BY", HALF, 2);
	p.write("mixed-" + name, compression);
	if (lossy) p.writeDecoded("mixed-" + name);
}

// The layers of a DWA file are stored in an order other than that of their channels.
void writeLayers() {
	Picture p(Box2i({0, 0}, {15, 15}));
	for (const char* channel : {"R", "G", "B", "AO.R", "AO.G", "AO.B", "uv.R", "uv.G"}) p.add(channel, HALF);
	p.write("layers-dwaa", DWAA_COMPRESSION);
	p.writeDecoded("layers-dwaa");
}

void writeRipMap() {
	Picture p(window);
	p.add("Y", HALF);
	p.write("ripmap-decoded", ZIP_COMPRESSION);
	p.writeTiles("ripmap", RLE_COMPRESSION);
}

// With more than 2^14 different words, PIZ's wavelet works modulo 2^16. Pixel i is the half with the bits i.
void writeManyValues() {
	Picture p(Box2i({0, 0}, {600, 30}));
	p.add("Y", HALF);
	for (unsigned i = 0; i < p.planes["Y"].size(); i++) reinterpret_cast<half*>(&p.planes["Y"][i])->setBits(i);
	p.write("many-values-piz", PIZ_COMPRESSION);
}

void writeChroma() {
	const std::vector<Rgba> orange(8 * 6, Rgba(2, 1, 0.25));
	RgbaOutputFile file("orange-chroma.exr", Header(8, 6), WRITE_YC);
	file.setYCRounding(10, 10);
	file.setFrameBuffer(orange.data(), 1, 8);
	file.writePixels(6);
}

int main() {
	writeMixed("zip", ZIP_COMPRESSION, false);
	writeMixed("zips", ZIPS_COMPRESSION, false);
	writeMixed("rle", RLE_COMPRESSION, false);
	writeMixed("piz", PIZ_COMPRESSION, false);
	writeMixed("pxr24", PXR24_COMPRESSION, true);
	writeMixed("b44", B44_COMPRESSION, true);
	writeMixed("b44a", B44A_COMPRESSION, true);
	writeMixed("dwaa", DWAA_COMPRESSION, true);
	writeMixed("dwab", DWAB_COMPRESSION, true);
	writeLayers();
	writeRipMap();
	writeManyValues();
	writeChroma();
}
