package exr

import (
	"bytes"
	"image"
)

// cursor reads from the front of a slice. Past the end it returns zeros and sets short, so that a run
// of reads needs one check.
type cursor struct {
	rest  []byte
	short bool
}

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.rest, c.short = nil, true
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) int32() int {
	if b := c.bytes(4); !c.short {
		return int(int32(le.Uint32(b)))
	}
	return 0
}

func (c *cursor) point() image.Point { return image.Pt(c.int32(), c.int32()) }

// name reads a string that ends in a zero byte.
func (c *cursor) name() string {
	name := c.bytes(bytes.IndexByte(c.rest, 0))
	c.bytes(1)
	return string(name)
}
