package gltf

import (
	"cmp"
	"fmt"
)

// Limits on a file, all well above real use. Each is checked before what it bounds is allocated.
const (
	maxJSONSize      int64 = 4 << 30   // bytes of text
	maxConvertedSize int64 = 256 << 20 // bytes of text that has to be converted in memory
	maxBufferSize    int64 = 16 << 30  // bytes in all buffers
	maxImageSize     int64 = 1 << 30   // bytes in the file of one image
	maxDecompressed  int64 = 4 << 30   // bytes that meshopt gives in all, and likewise Draco
	maxAccessorSize  int64 = 64 << 30  // bytes in all accessors, at four to a component

	maxElements   = 500_000_000 // in one accessor
	maxObjects    = 4_000_000   // of one kind, such as nodes or primitives
	maxMaterials  = 500_000     // and likewise textures, images, samplers and buffers
	maxNumbers    = 16_000_000  // in all arrays or maps of one kind, such as children or attributes
	dracoSlack    = 250_000     // faces that a Draco stream may have beyond twice what its accessors say
	maxChunks     = 64          // that are looked at in a GLB file
	maxJSONDepth  = 512
	maxNodeDepth  = 10_000
	maxPathLength = 4096 // bytes in a URI that names a file
)

// A small file can stay within those limits and still describe gigabytes: with a million {}, or with
// a thousand accessors over the same view. So what comes of some bytes may be only so many times
// their size, beyond an allowance that any file has.
const (
	allowance      = 128 << 20
	maxGrowth      = 32  // from JSON to structs, and from buffers to accessors
	maxCompression = 256 // from buffers to the views that meshopt makes of them
)

// checkGrowth checks that what takes size bytes is in proportion to the source that it comes from.
func checkGrowth(what string, size, source, factor int64) error {
	if size > allowance+factor*source {
		return fmt.Errorf("%s would take %s, too much for %s of data: the limit is %d times that and %s",
			what, byteSize(size), byteSize(source), factor, byteSize(allowance))
	}
	return nil
}

// checkSize checks a number of bytes against its limit.
func checkSize(what string, size, limit int64) error {
	if size > limit {
		return fmt.Errorf("%s would take %s, past the limit of %s", what, byteSize(size), byteSize(limit))
	}
	return nil
}

func byteSize(n int64) string {
	switch {
	case n < 1<<20:
		return fmt.Sprintf("%d bytes", n)
	case n < 1<<30:
		return fmt.Sprintf("%.1f MiB", float64(n)/(1<<20))
	default:
		return fmt.Sprintf("%.1f GiB", float64(n)/(1<<30))
	}
}

// checkAccessorSizes bounds the work of reading every accessor from views that hold source bytes.
func (d *Document) checkAccessorSizes(source int64) error {
	// Real files have hundreds of morph targets that are zero but for a few sparse elements.
	isTarget := make([]bool, len(d.Accessors))
	for _, p := range d.primitives() {
		for _, target := range p.Targets {
			for _, accessor := range target {
				isTarget[accessor] = true
			}
		}
	}

	var total, stored, draco int64 // stored leaves out the zeros of targets, and Draco
	for i := range d.Accessors {
		a := &d.Accessors[i]
		size := a.readSize(a.Count)
		total += size
		if a.draco != nil {
			draco += size
		} else if a.BufferView != nil || !isTarget[i] {
			stored += size
		}
		if a.Sparse != nil {
			stored += a.readSize(a.Sparse.Count)
		}
	}
	return cmp.Or(
		checkSize("the accessors", total, maxAccessorSize),
		checkSize("the Draco meshes", draco, maxDecompressed),
		checkGrowth("the accessors", stored, source, maxGrowth))
}

// readSize returns the bytes that count elements take once they have been read.
func (a *Accessor) readSize(count int) int64 { return 4 * int64(a.Type.Components()) * int64(count) }
