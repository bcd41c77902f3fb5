package metatron

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/output/record"
)

// Shard is one of Count parts of an image, from 0. The parts are scattered tiles, so they cost about
// the same. The zero Shard is the whole image.
type Shard struct{ Index, Count int }

const maxShards = 1 << 20

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// ParseShard reads a shard in the form I/N.
func ParseShard(text string) (Shard, error) {
	i, n, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(i)
	count, badCount := strconv.Atoi(n)
	s := Shard{index, count}
	if badIndex != nil || badCount != nil || count == 0 {
		return s, fmt.Errorf("shard %q is not of the form I/N, such as 0/4", text)
	}
	return s, s.check()
}

func (s Shard) check() error {
	if s == (Shard{}) {
		return nil
	}
	return cmp.Or(within("the number of shards", s.Count, 1, maxShards), within("a shard's index", s.Index, 0, s.Count-1))
}

// tiles returns the shard's run of tiles.
func (s Shard) tiles(all film.Tiles) (first, count uint32) {
	if s.Count == 0 {
		return 0, all.Count
	}
	edge := func(index int) uint32 { return uint32(uint64(index) * uint64(all.Count) / uint64(s.Count)) }
	return edge(s.Index), edge(s.Index+1) - edge(s.Index)
}

// Merge joins the EXR files of all the shards of a render into exactly the image that it gives
// without them. Its error names a shard that is missing, repeated or of another render.
func Merge(ctx context.Context, files ...string) (*Image, error) {
	var whole *Image
	var seen []string // the file of each shard
	for _, file := range files {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		part, shard, err := readShard(file)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		if whole == nil {
			whole, seen = part, make([]string, shard.Count)
		}
		foreign := part.settings.Without(record.Shard).Difference(whole.settings.Without(record.Shard))
		if foreign == nil && (shard.Count != len(seen) || !sameShape(part, whole)) {
			foreign = fmt.Errorf("it is shard %v, of an image that is divided or stored otherwise", shard)
		}
		if foreign != nil {
			return nil, fmt.Errorf("%s: a foreign shard beside %s: %w", file, files[0], foreign)
		}
		if other := seen[shard.Index]; other != "" {
			return nil, fmt.Errorf("%s: shard %v is repeated: %s is it too", file, shard, other)
		}
		seen[shard.Index] = file
		whole.copyShard(part, shard)
	}
	if whole == nil {
		return nil, errors.New("there are no shards to merge")
	}
	whole.settings = whole.settings.Without(record.Shard, record.Inputs, record.OrderedInputs)
	if err := missingShards(seen); err != nil {
		return nil, err
	}
	if err := whole.denoiseIfAsked(ctx); err != nil {
		return nil, fmt.Errorf("%s: %w", files[0], err)
	}
	return whole, nil
}

func readShard(file string) (*Image, Shard, error) {
	data, err := files.ReadFile(file)
	if err != nil {
		return nil, Shard{}, errors.Unwrap(err) // without the path, which the caller adds
	}
	img, err := DecodeEXR(data)
	if err != nil {
		return nil, Shard{}, err
	}
	if img.settings[record.Shard] == "" {
		return nil, Shard{}, errors.New("not a shard: it was not rendered with --shard")
	}
	if format := img.settings[record.Format]; format != record.CurrentFormat {
		return nil, Shard{}, fmt.Errorf("the shard has format %q, from a later release", format)
	}
	shard, err := ParseShard(img.settings[record.Shard])
	return img, shard, err
}

func sameShape(a, b *Image) bool {
	return a.Width == b.Width && a.Height == b.Height && maps.EqualFunc(a.Layers, b.Layers, func(_, _ []float32) bool { return true })
}

func (img *Image) copyShard(part *Image, shard Shard) {
	tiles := film.NewTiles(uint32(img.Width), uint32(img.Height))
	first, count := shard.tiles(tiles)
	for tile := range count {
		backend.EachPixel(tiles, first+tile, uint32(img.Width), uint32(img.Height), func(i uint32) {
			copy(img.Pix[4*int(i):][:4], part.Pix[4*int(i):])
			for name, plane := range img.Layers {
				plane[i] = part.Layers[name][i]
			}
		})
	}
}

func missingShards(seen []string) error {
	const mostNamed = 20
	var missing []string
	for i, file := range seen {
		if file == "" {
			missing = append(missing, Shard{i, len(seen)}.String())
		}
	}
	if len(missing) > mostNamed {
		missing = append(missing[:mostNamed], fmt.Sprintf("and %d more", len(missing)-mostNamed))
	}
	if missing == nil {
		return nil
	}
	return fmt.Errorf("missing shards: %s", strings.Join(missing, ", "))
}
