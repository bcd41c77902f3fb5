// Makes this folder's fixtures with Google's encoder, and digests what Google's decoder reads from them.
//
//   apt-get install libdraco-dev
//   c++ -std=c++17 generate.cc -ldraco -o generate
//   ./generate          # the committed fixtures, in the current folder
//   ./generate sweep    # every shape at every level, and larger: see TestMatchesGooglesDecoder
//   ./generate A.drc…   # the digests of other files
//
// Each form prints the lines of digests.txt.

#include <draco/compression/decode.h>
#include <draco/compression/expert_encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>

#include <cmath>
#include <fstream>
#include <functional>
#include <iostream>
#include <iterator>

using namespace draco;
using Configure = std::function<void(ExpertEncoder&)>;

enum Shape { kTorus, kSheet, kRagged, kTangle };
enum Content { kPositions, kShaded, kEverything };

// Returns a torus with seams, a flat sheet, a torus with holes and loose parts, or non-manifold faces.
std::unique_ptr<Mesh> Build(Shape shape, Content content, int n) {
  struct Node { int i, j; };
  std::vector<std::array<Node, 3>> faces;
  uint32_t state = n;
  auto random = [&](int below) { return int((state = state * 1664525 + 1013904223) >> 8) % below; };
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      Node a{i, j}, b{i + 1, j}, c{i + 1, j + 1}, d{i, j + 1};
      if (random(4) == 0) std::tie(a, b, c, d) = std::make_tuple(b, c, d, a);
      if (shape != kRagged || random(4)) faces.push_back({a, b, c});
      if (shape != kRagged || random(4)) faces.push_back({a, c, d});
      if (shape == kTangle && random(3) == 0) faces.push_back({a, c, Node{random(n), random(n)}});
    }
  }

  TriangleSoupMeshBuilder builder;
  builder.Start(faces.size());
  auto add = [&](GeometryAttribute::Type kind, DataType type, auto value) {
    int id = builder.AddAttribute(kind, value(Node{}, 0).size(), type);
    for (int f = 0; f < int(faces.size()); f++) {
      auto a = value(faces[f][0], f), b = value(faces[f][1], f), c = value(faces[f][2], f);
      builder.SetAttributeValuesForFace(id, FaceIndex(f), a.data(), b.data(), c.data());
    }
  };
  auto angle = [&](int i) { return float(i % n) * 6.2831853f / n; };
  add(GeometryAttribute::POSITION, DT_FLOAT32, [&](Node p, int) -> std::array<float, 3> {
    if (shape == kSheet) return {float(p.i), float(p.j), 0};
    float u = angle(p.i), v = angle(p.j), r = 2 + std::cos(v) + 0.2f * std::sin(3 * u + v);
    return {r * std::cos(u), r * std::sin(u), std::sin(v)};
  });
  if (content >= kShaded) {
    add(GeometryAttribute::NORMAL, DT_FLOAT32, [&](Node p, int f) -> std::array<float, 3> {
      float u = angle(p.i), v = angle(p.j), s = f % 23 < 3 ? -1 : 1;
      return {s * std::cos(v) * std::cos(u), s * std::cos(v) * std::sin(u), s * std::sin(v)};
    });
    add(GeometryAttribute::TEX_COORD, DT_FLOAT32, [&](Node p, int) -> std::array<float, 2> {
      return {float(std::abs(p.i - n / 3)) / n, float(std::max(p.j, 1)) / n};
    });
  }
  if (content >= kEverything) {
    add(GeometryAttribute::COLOR, DT_UINT8, [&](Node p, int) -> std::array<uint8_t, 4> {
      return {uint8_t(p.i % n * 50), uint8_t(p.j % n * 70), 0, 255};
    });
    add(GeometryAttribute::GENERIC, DT_INT16, [&](Node p, int f) -> std::array<int16_t, 1> {
      return {int16_t(f / 8 * 100 - 1000 * p.j)};
    });
    add(GeometryAttribute::GENERIC, DT_UINT32, [&](Node p, int) -> std::array<uint32_t, 1> {
      return {uint32_t(p.i) * 100003};
    });
  }
  return builder.Finalize();
}

// Prints the name, the numbers of points and faces, and a 64-bit FNV-1a hash. That covers, as
// little-endian 64-bit words, the indices and then each attribute's id, components and values.
void Digest(const std::string& name, const std::string& data) {
  DecoderBuffer buffer;
  buffer.Init(data.data(), data.size());
  auto decoded = Decoder().DecodePointCloudFromBuffer(&buffer);
  if (!decoded.ok()) throw std::runtime_error(name + ": " + decoded.status().error_msg());
  const PointCloud& cloud = *decoded.value();
  const Mesh* mesh = dynamic_cast<const Mesh*>(&cloud);
  uint32_t faces = mesh ? mesh->num_faces() : 0;

  uint64_t hash = 14695981039346656037u;
  auto put = [&](uint64_t word) {
    for (int i = 0; i < 64; i += 8) hash = (hash ^ (word >> i & 255)) * 1099511628211u;
  };
  for (FaceIndex f(0); f < faces; ++f) {
    for (PointIndex p : mesh->face(f)) put(p.value());
  }
  for (int i = 0; i < cloud.num_attributes(); i++) {
    const PointAttribute& a = *cloud.attribute(i);
    put(a.unique_id());
    put(a.num_components());
    for (PointIndex p(0); p < cloud.num_points(); ++p) {
      uint32_t bits[16];
      int64_t integers[16];
      a.GetMappedValue(p, bits);
      if (a.data_type() != DT_FLOAT32) a.ConvertValue(a.mapped_index(p), integers);
      for (int k = 0; k < a.num_components(); k++) put(a.data_type() == DT_FLOAT32 ? bits[k] : integers[k]);
    }
  }
  std::cout << name << ' ' << cloud.num_points() << ' ' << faces << ' ' << hash << '\n';
}

template <class Geometry>
std::string Encode(const Geometry& geometry, int level, int bits, const Configure& configure = {}) {
  ExpertEncoder encoder(geometry);
  encoder.SetSpeedOptions(10 - level, 10 - level);
  for (int i = 0; bits > 0 && i < geometry.num_attributes(); i++) encoder.SetAttributeQuantization(i, bits - i % 2);
  if (configure) configure(encoder);
  EncoderBuffer buffer;
  Status status = encoder.EncodeToBuffer(&buffer);
  if (!status.ok()) throw std::runtime_error(status.error_msg());
  return {buffer.data(), buffer.size()};
}

void Write(const std::string& name, const std::string& data) {
  std::ofstream(name + ".drc", std::ios::binary) << data;
  Digest(name + ".drc", data);
}

void Valence(ExpertEncoder& e) { e.options().SetGlobalInt("edgebreaker_method", MESH_EDGEBREAKER_VALENCE_ENCODING); }
void Sequential(ExpertEncoder& e) { e.SetEncodingMethod(MESH_SEQUENTIAL_ENCODING); }

void Fixtures() {
  auto torus = Build(kTorus, kEverything, 6);
  for (int level : {0, 1, 3, 5, 7, 9, 10}) Write("torus-level" + std::to_string(level), Encode(*torus, level, 11));
  Write("torus-valence", Encode(*Build(kTorus, kPositions, 12), 10, 8, Valence));
  Write("torus-fine", Encode(*Build(kTorus, kShaded, 4), 4, 24));
  Write("ragged-valence", Encode(*Build(kRagged, kShaded, 7), 10, 10, Valence));
  Write("ragged-positions", Encode(*Build(kRagged, kPositions, 9), 7, 10));
  Write("tangle", Encode(*Build(kTangle, kShaded, 5), 7, 16));
  Write("tangle-coarse", Encode(*Build(kTangle, kShaded, 11), 7, 3));
  Write("sheet", Encode(*Build(kSheet, kShaded, 8), 7, 4));
  Write("sheet-wide-indices", Encode(*Build(kSheet, kPositions, 15), 0, 4));

  auto small = Build(kTorus, kEverything, 3);
  Write("raw-floats", Encode(*small, 5, 0));
  Write("index-steps", Encode(*small, 0, 9, [](ExpertEncoder& e) {
    e.options().SetGlobalBool("compress_connectivity", true);
  }));
  Write("no-entropy-coding", Encode(*small, 5, 9, [](ExpertEncoder& e) { e.SetUseBuiltInAttributeCompression(false); }));
  Write("no-prediction", Encode(*small, 5, 9, [](ExpertEncoder& e) {
    for (int i : {0, 1, 2}) e.options().SetAttributeInt(i, "prediction_scheme", PREDICTION_NONE);
  }));
  Write("point-cloud", Encode<PointCloud>(*small, 5, 9, Sequential));

  // The encoder no longer writes multi-parallelogram prediction. Its side data is that of the
  // single parallelogram, so renumbering the scheme gives a valid stream of a crumpled mesh.
  std::string multi = Encode(*Build(kRagged, kPositions, 8), 5, 10);
  const std::string quantizedParallelogramWrap = {0, 2, 1, 1, 1};
  multi.at(multi.find(quantizedParallelogramWrap) + 2) = MESH_PREDICTION_MULTI_PARALLELOGRAM;
  Write("multi-parallelogram", multi);

  auto inner = std::make_unique<Metadata>();
  inner->AddEntryString("long", std::string(200, 'x'));
  auto file = std::make_unique<GeometryMetadata>();
  file->AddSubMetadata("inner", std::move(inner));
  file->AddSubMetadata("empty", std::make_unique<Metadata>());
  small->AddMetadata(std::move(file));
  auto named = std::make_unique<AttributeMetadata>();
  named->AddEntryString("name", "colour");
  small->AddAttributeMetadata(3, std::move(named));
  Write("metadata", Encode(*small, 7, 9));
}

void Sweep() {
  int count = 0;
  auto write = [&](const std::string& data) { Write("sweep" + std::to_string(count++), data); };
  for (Shape shape : {kTorus, kSheet, kRagged, kTangle}) {
    for (Content content : {kPositions, kShaded, kEverything}) {
      for (int n : {3, 10, 41}) {
        auto mesh = Build(shape, content, n);
        for (int level = 0; level <= 10; level++) {
          for (int bits : {0, 5, 14}) write(Encode(*mesh, level, bits));
        }
      }
    }
  }
  auto large = Build(kRagged, kShaded, 280);
  for (int level : {0, 7, 10}) write(Encode(*large, level, 16));
}

int main(int argc, char** argv) {
  if (argc == 1) {
    Fixtures();
  } else if (argv[1] == std::string("sweep")) {
    Sweep();
  } else {
    for (int i = 1; i < argc; i++) {
      std::ifstream file(argv[i], std::ios::binary);
      Digest(argv[i], std::string(std::istreambuf_iterator<char>(file), {}));
    }
  }
}
