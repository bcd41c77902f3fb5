// Package census estimates the peak memory of a render from the counts in its files, before anything is decoded,
// and words the refusal of one that cannot fit. docs/memory.md describes the model.
package census

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/format/bitmap"
)

// Render is what a render will need once its scene has loaded, in bytes.
type Render struct {
	// Image is the film and all that is made of it.
	Image int
	// PerElement and PerInstance are the acceleration structures on the host, at their peak. An element is a
	// triangle, a point or a line segment.
	PerElement, PerInstance int
}

type renderKey struct{}

// Expect tells the loader what is to follow it, so that its estimate covers the whole render.
func Expect(ctx context.Context, r Render) context.Context {
	return context.WithValue(ctx, renderKey{}, r)
}

// Census is what a scene has yet to allocate.
type Census struct {
	Elements, Instances, Emitters int

	// Geometry and Environment are bytes that stay.
	Geometry, Environment int
	// Unpacked is the bytes that stay until the scene has loaded.
	Unpacked int
	// Working is the most bytes that one mesh or environment takes only while it is being decoded.
	Working int

	Images         []bitmap.Size
	MaxTextureSize int // 0 if there is none
}

const (
	// instanceBytes is an instance with what the loader notes of it.
	instanceBytes = 200
	// emitterBytes is an emitting triangle in the light tree, with the item that it is built from.
	emitterBytes = 280
)

// part is a share of the peak.
type part struct {
	name  string
	bytes int
}

// parts divides the peak, with textures of the given greatest size.
func (c *Census) parts(r Render, maxTextureSize int) []part {
	textures, working := 0, c.Working
	for _, image := range c.Images {
		kept := image.Within(maxTextureSize).Bytes()
		textures, working = textures+kept, max(working, image.Peak(maxTextureSize)-kept)
	}
	geometry := c.Geometry + c.Instances*instanceBytes
	trees := c.Elements*r.PerElement + c.Instances*r.PerInstance
	parts := []part{{"textures", textures}, {"lights", c.Environment + c.Emitters*emitterBytes}}
	if decoding := c.Unpacked + working; decoding > trees+r.Image {
		return append(parts, part{"geometry", geometry}, part{"decoding", decoding})
	}
	return append(parts, part{"geometry", geometry + trees}, part{"the image", r.Image})
}

func total(parts []part) (bytes int) {
	for _, p := range parts {
		bytes += p.bytes
	}
	return bytes
}

// Check refuses a render that cannot fit. The error says where the memory would go, and what would help.
func (c *Census) Check(ctx context.Context) error {
	r, _ := ctx.Value(renderKey{}).(Render)
	parts := c.parts(r, c.MaxTextureSize)
	refusal, refused := errors.AsType[*memory.Error](memory.Check("the render", total(parts)))
	if !refused {
		return nil
	}
	room := refusal.Limit.Bytes - (refusal.Need - total(parts))
	return fmt.Errorf("%w%s%s", refusal, largest(parts, refusal.Need), c.advice(r, room))
}

// largest lists the parts that make up much of what is needed.
func largest(parts []part, need int) string {
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(b.bytes, a.bytes) })
	var words []string
	for _, p := range parts {
		if p.bytes >= need/10 {
			words = append(words, fmt.Sprintf("%s for %s", memory.Format(p.bytes), p.name))
		}
	}
	if words == nil {
		return ""
	}
	return ": " + strings.Join(words, ", ")
}

// advice names the flags that would make the render fit in so many bytes.
func (c *Census) advice(r Render, room int) string {
	const smallestTexture = 64
	room -= room / 32 // another run may start with a little more in use
	for size := bitmap.MaxSide / 2; size >= smallestTexture; size /= 2 {
		if total(c.parts(r, size)) <= room {
			return fmt.Sprintf("; it would fit with --max-texture-size %d", size)
		}
	}
	r.Image = 0
	switch {
	case total(c.parts(r, c.MaxTextureSize)) <= room:
		return "; it would fit with a smaller --size"
	case total(c.parts(r, smallestTexture)) <= room:
		return "; it would fit with a smaller --size and --max-texture-size"
	}
	return ""
}
