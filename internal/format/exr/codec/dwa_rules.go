package codec

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// scheme is the way DWA codes a channel.
type scheme int

const (
	deflateScheme scheme = iota
	lossyScheme
	runScheme
)

// A rule gives the scheme of the channels with a certain type and last part of their name.
type rule struct {
	suffix   string
	foldCase bool
	kind     Type
	scheme   scheme
	primary  int // 1, 2 or 3 for red, green or blue, and otherwise 0
}

func (r *rule) matches(suffix string, kind Type) bool {
	return kind == r.kind && (suffix == r.suffix || r.foldCase && strings.EqualFold(suffix, r.suffix))
}

// readRules returns a block's rules, and what follows them.
func readRules(version uint64, packed []byte) (rules []rule, rest []byte, err error) {
	switch {
	case version < 2:
		return impliedRules(), packed, nil
	case version > 2:
		return nil, nil, fmt.Errorf("unknown version %d", version)
	case len(packed) < 2:
		return nil, nil, errTruncated
	}
	size := int(le.Uint16(packed)) // which counts itself
	if size < 2 || size > len(packed) {
		return nil, nil, errTruncated
	}
	for list := packed[2:size]; len(list) > 0; {
		suffix, after, _ := bytes.Cut(list, []byte{0})
		if len(after) < 2 {
			return nil, nil, errTruncated
		}
		flags := int(after[0])
		r := rule{string(suffix), flags&1 != 0, Type(after[1]), scheme(flags >> 2 & 3), flags >> 4}
		if r.kind > Float || r.scheme > runScheme || r.primary > 3 || r.scheme == lossyScheme && r.kind == Uint {
			return nil, nil, errors.New("invalid channel rule")
		}
		rules, list = append(rules, r), after[2:]
	}
	return rules, packed[size:], nil
}

// impliedRules returns the rules of the versions that do not store any.
func impliedRules() []rule {
	rules := []rule{{"a", true, Uint, runScheme, 0}, {"a", true, Half, runScheme, 0}, {"a", true, Float, runScheme, 0}}
	for primary, suffixes := range [][]string{{"y", "by", "ry"}, {"r", "red"}, {"g", "grn", "green"}, {"b", "blu", "blue"}} {
		for _, suffix := range suffixes {
			rules = append(rules, rule{suffix, true, Half, lossyScheme, primary}, rule{suffix, true, Float, lossyScheme, primary})
		}
	}
	return rules
}

// classify sorts planes by the last rule that each matches, into the order in which they are stored.
// The red, green and blue of a layer are coded together, by the layer's name, before other lossy planes.
func classify(planes []Plane, rules []rule) (deflated, runs []*Plane, lossy []lossyGroup) {
	var singles []*Plane
	layers := map[string][3]*Plane{}
	for i := range planes {
		p := &planes[i]
		dot := strings.LastIndexByte(p.Name, '.')
		layer, suffix := p.Name[:max(dot, 0)], p.Name[dot+1:]
		var match rule
		for _, r := range rules {
			if r.matches(suffix, p.Type) {
				match = r
			}
		}
		switch match.scheme {
		case deflateScheme:
			deflated = append(deflated, p)
		case runScheme:
			runs = append(runs, p)
		case lossyScheme:
			singles = append(singles, p)
			if rgb := layers[layer]; match.primary > 0 {
				rgb[match.primary-1] = p
				layers[layer] = rgb
			}
		}
	}

	grouped := map[*Plane]bool{}
	for _, layer := range slices.Sorted(maps.Keys(layers)) {
		r, g, b := layers[layer][0], layers[layer][1], layers[layer][2]
		if r != nil && g != nil && b != nil && r.Sampling == g.Sampling && g.Sampling == b.Sampling {
			lossy = append(lossy, lossyGroup{r, g, b})
			grouped[r], grouped[g], grouped[b] = true, true, true
		}
	}
	for _, p := range singles {
		if !grouped[p] {
			lossy = append(lossy, lossyGroup{p})
		}
	}
	return deflated, runs, lossy
}
