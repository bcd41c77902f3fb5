// Writes cloud.nvdb and constant.nvdb into the folder that is its argument.
#include <nanovdb/util/GridBuilder.h>
#include <nanovdb/util/IO.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <string>
#include <vector>

using namespace nanovdb;

constexpr double voxel = 0.008, base = -0.46;
const CoordBBox box(Coord(-124, -74, -99), Coord(124, 74, 99));

// Cumulus is a heap of spheres, each of which buds smaller ones as a cauliflower does.
class Cumulus {
  public:
    void grow(const Vec3d& centre, double radius, int generations) {
        add(centre, radius);
        for (int i = 0; generations > 0 && i < 22; i++) {
            const double y = 1.55 * uniform() - 0.55, phi = 2 * M_PI * uniform(), r = std::sqrt(1 - y * y);
            const double bud = radius * (0.24 + 0.24 * uniform());
            grow(centre + Vec3d(r * std::cos(phi), y, r * std::sin(phi)) * (radius - 0.3 * bud), bud, generations - 1);
        }
    }

    // The tops are crisp, and the flat base is ragged. Few levels keep the file small.
    float density(const Coord& c) const {
        const Vec3d p = world(c);
        const double low = smooth((base + 0.3 - p[1]) / 0.3), wisps = turbulence(p * 14);
        const double top = smooth((depth[index(c)] + (0.012 + 0.05 * low) * wisps) / (0.022 + 0.06 * low));
        const double bottom = smooth((p[1] - base + 0.03 * turbulence(p * 6)) / 0.07);
        return float(std::round(20 * top * bottom) / 20);
    }

  private:
    std::mt19937 random{7};
    std::vector<float> depth = std::vector<float>(box.volume(), -1); // below the surface, in world units

    double uniform() { return random() / 4294967296.0; }
    static Vec3d world(const Coord& c) { return Vec3d(c[0], c[1], c[2]) * voxel; }

    static size_t index(const Coord& c) {
        const Coord at = c - box.min(), size = box.dim();
        return (size_t(at[0]) * size[1] + at[1]) * size[2] + at[2];
    }

    static double smooth(double t) {
        t = std::clamp(t, 0.0, 1.0);
        return t * t * (3 - 2 * t);
    }

    void add(const Vec3d& centre, double radius) {
        const Vec3d reach(radius + 0.05);
        const CoordBBox near(((centre - reach) / voxel).floor().maxComponent(box.min()),
                             ((centre + reach) / voxel).ceil().minComponent(box.max()));
        if (near.empty()) return;
        for (auto it = near.begin(); it; ++it) {
            float& d = depth[index(*it)];
            d = std::max(d, float(radius - (world(*it) - centre).length()));
        }
    }

    // Three octaves of value noise, within about ±1.
    static double turbulence(const Vec3d& p) { return noise(p) + noise(p * 2.1) / 2 + noise(p * 4.3) / 4; }

    static double noise(const Vec3d& p) {
        const Coord cell = p.floor();
        double sum = 0;
        for (int corner = 0; corner < 8; corner++) {
            uint32_t hash = 0;
            double weight = 1;
            for (int axis = 0; axis < 3; axis++) {
                const int at = cell[axis] + (corner >> axis & 1);
                weight *= smooth(1 - std::abs(p[axis] - at));
                hash = (hash ^ hash >> 15 ^ uint32_t(at)) * 0x9e3779b1u + 1;
            }
            sum += weight * ((hash ^ hash >> 13) * 0x85ebca6bu / 2147483648.0 - 1);
        }
        return sum;
    }
};

static GridHandle<> cloud() {
    Cumulus cumulus;
    const double towers[][4] = {{-0.08, 0.13, -0.04, 0.27}, {0, -0.2, 0, 0.36},        {0.3, -0.04, 0.06, 0.22},
                                {-0.42, -0.24, 0.08, 0.26}, {0.48, -0.3, -0.06, 0.24}, {-0.7, -0.38, -0.04, 0.15},
                                {0.72, -0.39, 0.1, 0.13},   {0.16, -0.34, 0.38, 0.21}, {-0.24, -0.37, 0.42, 0.16},
                                {-0.22, -0.3, -0.36, 0.23}, {0.22, -0.35, -0.4, 0.18}};
    for (const auto& t : towers) cumulus.grow(Vec3d(t[0], t[1], t[2]), t[3], 3);
    GridBuilder<float> builder(0, GridClass::FogVolume);
    builder([&](const Coord& c) { return cumulus.density(c); }, box);
    return builder.getHandle<>(voxel, Vec3d(0), "density");
}

// The voxels' centres run from -1.55 to 1.55 on each axis.
static GridHandle<> constant(float value, const char* name) {
    GridBuilder<float> builder(0, GridClass::FogVolume);
    builder([=](const Coord&) { return value; }, CoordBBox(Coord(0), Coord(31)));
    return builder.getHandle<>(0.1, Vec3d(-1.55), name);
}

int main(int argc, char** argv) {
    if (argc != 2) return 2;
    const std::string folder = argv[1];
    io::writeGrid(folder + "/cloud.nvdb", cloud(), io::Codec::ZIP);
    std::vector<GridHandle<>> grids;
    grids.push_back(constant(1, "density"));
    grids.push_back(constant(2000, "temperature"));
    io::writeGrids<HostBuffer, std::vector>(folder + "/constant.nvdb", grids, io::Codec::ZIP);
}
