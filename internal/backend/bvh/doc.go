// Package bvh traces rays on the CPU, through a two-level hierarchy of 16-wide nodes.
//
// A [Mesh] is a tree over triangles or boxes, and a [Scene] over instances of meshes. A [Query]
// walks both in the manner of a Vulkan ray query: it stops at each hit that needs the caller's
// verdict, such as an alpha test, and resumes where it stopped. A scene takes the leaves of most
// meshes into its own tree, so that most rays never enter an instance; see flatten.go.
//
// A [CompactMesh] comes from the same builder, for package walk to traverse on a GPU.
//
// # Build
//
// Binned SAH (Wald, "On fast Construction of SAH-based Bounding Volume Hierarchies", 2007) gives a
// binary tree, and dynamic programming collapses it to the wide tree of least cost (Ylitie,
// Karras and Laine, "Efficient Incoherent Ray Traversal on GPUs Through Compressed Wide BVHs",
// 2017). Large inputs are cut into subtrees that are built in parallel, so the binary tree never
// exists whole. The cuts depend on the input alone, and so does the tree. No triangle is split or
// repeated, which is why a query offers each at most once.
//
// # Traversal
//
// Incoherent rays spend their time on cache misses and mispredicted branches. A node therefore
// stores the order of its children for each octant of directions, and a step permutes, compacts and
// pushes the children that were hit without sorting them (Fuetterling et al., "Accelerated
// Single Ray Tracing for Wide Vector Units", 2017). A hit prunes the whole stack at once, so a pop
// needs no test. A leaf holds up to 16 triangles that share up to 16 vertices, and tests them together.
//
// The loop exists in Go, in traverse.go, and in AVX2 and AVX-512 assembly that the asmgen folder
// generates. On arm64 the Go loop calls NEON assembly for nodes and leaves. All report the same hits in
// the same order, bit for bit. A [Batch] interleaves the steps of many rays, with the same results again.
//
// # Watertightness
//
// The triangle test is that of Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection", 2013.
// Vertices are sheared into the ray's frame in float32, alike for every triangle that shares them.
// The edge functions are then taken in float64, where the products are exact: their signs are
// right, fused multiply-adds change nothing, and slivers keep accurate distances. Edges belong to
// both of their triangles.
//
// Every rounding error, of the shear and of the box test, is bounded by a multiple of
// |origin| + |vertex|. Boxes grow by their share of it when they are built, and rays by theirs when
// they enter a tree; see slack. Nothing depends on the unit of length.
package bvh
