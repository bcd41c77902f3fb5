// Writes one grid with every kind of node and tile in each container, and what the library reads from it.
#include <nanovdb/util/GridBuilder.h>
#include <nanovdb/util/IO.h>

#include <fstream>
#include <random>
#include <vector>

using namespace nanovdb;

static GridHandle<> mixed() {
    GridBuilder<float> builder(0.25f);
    builder([](const Coord&) { return 3.0f; }, CoordBBox(Coord(128, 0, 256), Coord(255, 135, 383)));
    auto accessor = builder.getAccessor();
    const CoordBBox ramp(Coord(-5, 2, 3), Coord(9, 6, 12));
    for (auto it = ramp.begin(); it; ++it) {
        accessor.setValue(*it, (*it)[0] + (*it)[1] / 16.0f + (*it)[2] * 32);
    }
    accessor.setValue(Coord(-5000, 70000, -9), -1.0f)->mValues[1] = 8.0f; // a voxel that is not active
    auto& tile = builder.mRoot.mTable[Coord(4096, -8192, 0)];
    tile.value = 7.0f;
    tile.state = true;

    const double matrix[3][3] = {{0, 2, 0}, {-0.5, 0, 0}, {0, 0, 4}}, inverse[3][3] = {{0, -2, 0}, {0.5, 0, 0}, {0, 0, 0.25}};
    Map map;
    map.set(matrix, inverse, Vec3d(1, 2, 3), 1.0);
    return builder.getHandle<>(map, "mixed");
}

template <typename T> static GridHandle<> empty(T background, const char* name) {
    return GridBuilder<T>(background).template getHandle<>(1.0, Vec3d(0), name);
}

// Each line is a voxel, its value and its place in the world.
static void writeSamples(const FloatGrid& grid) {
    std::ofstream out("mixed.txt");
    out.precision(9);
    auto accessor = grid.getAccessor();
    auto sample = [&](const Coord& c) {
        const Vec3d p = grid.indexToWorld(Vec3d(c[0], c[1], c[2]));
        out << c[0] << ' ' << c[1] << ' ' << c[2] << ' ' << accessor.getValue(c) << ' ' << p[0] << ' ' << p[1] << ' ' << p[2] << '\n';
    };
    std::mt19937 random(1);
    for (const Coord& corner : {Coord(-3, 3, 5), Coord(0, 4, 8), Coord(8, 5, 11), Coord(128, 0, 256), Coord(256, 128, 300),
                                Coord(200, 136, 384), Coord(4096, -8192, 0), Coord(8192, -4096, 4096)}) {
        for (int i = 0; i < 40; i++) {
            sample(corner + Coord{int(random() % 8) - 4, int(random() % 8) - 4, int(random() % 8) - 4});
        }
    }
    sample(Coord(-5000, 70000, -9));
    sample(Coord(-5000, 70000, -15));
}

int main() {
    std::vector<GridHandle<>> grids;
    grids.push_back(empty(1.0, "precise"));
    grids.push_back(mixed());
    grids.push_back(empty(0.5f, "empty"));
    io::writeGrids<HostBuffer, std::vector>("zip.nvdb", grids, io::Codec::ZIP);
    io::writeGrid("blosc.nvdb", grids[2], io::Codec::BLOSC);
    std::ofstream plain("plain.nvdb", std::ios::binary), raw("raw.nvdb", std::ios::binary);
    for (const auto& grid : grids) {
        io::writeGrid(plain, grid); // a segment each
        raw.write(reinterpret_cast<const char*>(grid.data()), grid.size());
    }
    writeSamples(*io::readGrid("zip.nvdb", std::string("mixed")).grid<float>());
}
