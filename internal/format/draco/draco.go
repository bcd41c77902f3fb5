// Package draco decodes Draco-compressed geometry, as KHR_draco_mesh_compression embeds it in glTF.
//
// It reads triangle meshes of bitstream 2.2 and sequentially coded point clouds, following Google's
// "Draco Bitstream Specification". Where that text and Google's decoder disagree, files follow the
// decoder; so does this package, and a comment says so.
//
// A stream holds connectivity and then attributes. The connectivity fixes the order in which each
// attribute's values are stored, and most values are stored as corrections to a prediction that is
// made from neighbours earlier in that order.
package draco

import (
	"errors"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/memory"
)

// Limit bounds the size of a mesh. The length of the data cannot: a few bytes can describe
// millions of faces.
type Limit struct{ Points, Faces int }

// Mesh is decoded geometry. A point cloud has no indices.
type Mesh struct {
	Points     int
	Indices    []uint32 // three for each face, all below Points
	Attributes []Attribute
}

// Attribute holds Components values for each point, in point order, in exactly one of Floats and Ints.
type Attribute struct {
	ID         uint32 // the unique id, by which glTF refers to the attribute
	Components int
	Floats     []float32
	Ints       []int64 // as stored, not normalised
}

// Decode decodes one Draco stream. More points or faces than limit allows is an error, found
// before memory is allocated for them. A stream that uses a feature which this package lacks gives
// an error that matches [errors.ErrUnsupported]; a malformed one gives an error that does not.
func Decode(data []byte, limit Limit) (*Mesh, error) {
	r := &reader{data: data}
	readConnectivity, err := readHeader(r)
	if err != nil {
		return nil, r.cause(err)
	}
	conn, err := readConnectivity(r, limit)
	if err = r.cause(err); err != nil {
		return nil, fmt.Errorf("connectivity: %w", err)
	}
	attributes, err := readAttributes(r, conn)
	if err != nil {
		return nil, err
	}
	return &Mesh{Points: conn.points, Indices: conn.indices, Attributes: attributes}, nil
}

// connectivity is what a stream says before its attributes.
type connectivity struct {
	points  int
	indices []uint32 // the point at each corner

	// Only edgebreaker streams have corner tables.
	surface *cornerTable
	cuts    []*cornerTable // the surface, cut along the seams of one attribute each
}

// readHeader reads the header, skips any metadata, and returns the reader of the connectivity that follows.
func readHeader(r *reader) (func(*reader, Limit) (*connectivity, error), error) {
	const (
		pointCloud, triangleMesh = 0, 1
		sequential, edgebreaker  = 0, 1
		hasMetadata              = 0x8000
	)
	if string(r.bytes(5)) != "DRACO" {
		return nil, malformed("it does not start with DRACO")
	}
	major, minor, geometry, method, flags := r.uint8(), r.uint8(), r.uint8(), r.uint8(), r.uint(2)

	// Version 2.3 changed only the k-d tree coding of point clouds.
	if major != 2 || minor != 2 && (minor != 3 || geometry != pointCloud) {
		return nil, unsupported("bitstream version %d.%d", major, minor)
	}
	if flags&hasMetadata != 0 {
		skipMetadata(r)
	}
	switch {
	case geometry == triangleMesh && method == edgebreaker:
		return readEdgebreaker, nil
	case geometry == triangleMesh && method == sequential:
		return readSequentialMesh, nil
	case geometry == pointCloud && method == sequential:
		return readPointCloud, nil
	case geometry == pointCloud && method == 1:
		return nil, unsupported("a point cloud coded as a k-d tree")
	}
	return nil, unsupported("geometry type %d with coding method %d", geometry, method)
}

// skipMetadata skips one tree of named values for each annotated attribute, and one for the file.
func skipMetadata(r *reader) {
	skipName := func() { r.bytes(int(r.uint8())) }
	skipTree := func() {
		for pending := 1; pending > 0 && r.err == nil; {
			for entries := r.count(); entries > 0 && r.err == nil; entries-- {
				skipName()
				r.block() // The specification gives the value's size as a byte; it is a varint.
			}
			if pending += r.count() - 1; pending > 0 {
				skipName()
			}
		}
	}
	for attributes := r.count(); attributes > 0 && r.err == nil; attributes-- {
		r.varint()
		skipTree()
	}
	skipTree()
}

// check returns an error if either count is over the limit, or too large to number with 32 bits.
func (l Limit) check(points, faces int) error {
	if most := min(l.Points, math.MaxInt32); points > most {
		return fmt.Errorf("%d points are %w of %d", points, errLimit, most)
	}
	if most := min(l.Faces, math.MaxInt32/3); faces > most {
		return fmt.Errorf("%d faces are %w of %d", faces, errLimit, most)
	}
	return nil
}

// The most bytes that decoding takes.
const (
	faceBytes      = 100 // with its corner table
	cutBytes       = 40  // for a face, in each set of seams
	componentBytes = 20  // as a symbol, an integer and a value, and again in the order of the points
)

// admit is [Limit.check] for the start of the connectivity. It also checks that there is memory for that.
func (l Limit) admit(points, faces, cuts int) error {
	if err := l.check(points, faces); err != nil {
		return err
	}
	return memory.Check("the faces", faces*(faceBytes+cutBytes*min(cuts, maxCuts)))
}

var (
	errMalformed = errors.New("malformed Draco data")
	errLimit     = errors.New("over the limit")
)

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errMalformed, fmt.Sprintf(format, args...))
}

func unsupported(format string, args ...any) error {
	return unsupportedError(fmt.Sprintf(format, args...))
}

type unsupportedError string

func (e unsupportedError) Error() string { return "unsupported Draco feature: " + string(e) }
func (unsupportedError) Unwrap() error   { return errors.ErrUnsupported }
