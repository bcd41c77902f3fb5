package draco

// readPointCloud reads all the connectivity that a point cloud has: its size.
func readPointCloud(r *reader, limit Limit) (*connectivity, error) {
	points := int(r.uint(4))
	return &connectivity{points: points}, limit.check(points, 0)
}

// readSequentialMesh reads faces that are stored as a list of indices.
func readSequentialMesh(r *reader, limit Limit) (*connectivity, error) {
	const compressed, plain = 0, 1
	faces, points, method := r.count(), r.count(), r.uint8()
	if err := limit.admit(points, faces, 0); err != nil {
		return nil, err
	}
	var indices []uint32
	switch method {
	case compressed:
		indices = readIndexSteps(r, 3*faces)
	case plain:
		indices = readPlainIndices(r, 3*faces, points)
	default:
		return nil, unsupported("index coding %d", method)
	}
	for _, index := range indices {
		if int(index) >= points {
			return nil, malformed("index %d is past %d points", index, points)
		}
	}
	return &connectivity{points: points, indices: indices}, nil
}

// readIndexSteps reads indices as steps from the one before, with the sign in the lowest bit.
func readIndexSteps(r *reader, n int) []uint32 {
	indices := readSymbols(r, n, 1)
	var index uint32
	for i, step := range indices {
		if step&1 == 0 {
			index += step >> 1
		} else {
			index -= step >> 1
		}
		indices[i] = index
	}
	return indices
}

// readPlainIndices reads indices whose size depends on the number of points.
func readPlainIndices(r *reader, n, points int) []uint32 {
	if !r.has(n) {
		return nil
	}
	indices := make([]uint32, n)
	for i := range indices {
		switch {
		case points < 1<<8:
			indices[i] = r.uint(1)
		case points < 1<<16:
			indices[i] = r.uint(2)
		case points < 1<<21:
			indices[i] = r.varint()
		default:
			indices[i] = r.uint(4)
		}
	}
	return indices
}
