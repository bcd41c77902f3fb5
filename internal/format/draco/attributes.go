package draco

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/base/memory"
)

// maxComponents bounds the memory that a point can claim, over all its attributes.
const maxComponents = 256

// group is a set of attributes that store their values in the same order.
type group struct {
	table      *cornerTable // nil if the values are in point order
	traverse   func(*cornerTable) *traversal
	attributes []*attribute
}

// attribute is an attribute on its way to becoming an [Attribute].
type attribute struct {
	Attribute
	isPosition bool
	scalar     scalarType
	coding     valueCoding

	integers     []int32 // the values in stored order, before they are restored; nil for rawCoding
	valueOfPoint []int32 // nil if the values are in point order
}

// attributeDecoder reads the attributes of one stream.
type attributeDecoder struct {
	*reader
	conn       *connectivity
	attributes []*attribute
	components int // of all the attributes
}

func readAttributes(r *reader, conn *connectivity) ([]Attribute, error) {
	d := &attributeDecoder{reader: r, conn: conn}
	groups, err := d.readGroups()
	if err = r.cause(err); err != nil {
		return nil, fmt.Errorf("list of attributes: %w", err)
	}
	if err := memory.Check("the attributes", conn.points*d.components*componentBytes); err != nil {
		return nil, err
	}
	for _, g := range groups {
		if err := d.readValues(g); err != nil {
			return nil, err
		}
	}
	attributes := make([]Attribute, len(d.attributes))
	for i, a := range d.attributes {
		attributes[i] = a.inPointOrder()
	}
	return attributes, nil
}

// readGroups reads the order of every group, and then the attributes of every group.
func (d *attributeDecoder) readGroups() ([]group, error) {
	groups := make([]group, d.uint8())
	if d.conn.surface != nil {
		for i := range groups {
			if err := d.readOrder(&groups[i]); err != nil {
				return nil, err
			}
		}
	}
	for i := range groups {
		if err := d.readMembers(&groups[i]); err != nil {
			return nil, err
		}
	}
	return groups, nil
}

// readOrder reads which corner table orders a group's values, and by which traversal.
func (d *attributeDecoder) readOrder(g *group) error {
	cut, perVertex, method := int(int8(d.uint8())), d.uint8() == 0, d.uint8()
	switch {
	case cut >= len(d.conn.cuts), cut < 0 && !perVertex:
		return malformed("there is no set of seams numbered %d", cut)
	case perVertex:
		g.table = d.conn.surface
	default:
		g.table = d.conn.cuts[cut]
	}
	switch method {
	case 0:
		g.traverse = depthFirst
	case 1:
		g.traverse = byPredictionDegree
	default:
		return unsupported("traversal %d", method)
	}
	return nil
}

// readMembers reads the descriptions of a group's attributes.
func (d *attributeDecoder) readMembers(g *group) error {
	const position = 0
	for range d.count() {
		a := &attribute{}
		a.isPosition, a.scalar, a.Components = d.uint8() == position, scalarType(d.uint8()), int(d.uint8())
		d.uint8() // whether integers are normalised, which glTF says for itself
		a.ID = d.varint()
		if a.Components == 0 {
			return malformed("attribute %d has no components", a.ID)
		}
		if d.components += a.Components; d.components > maxComponents {
			return unsupported("points with more than %d components", maxComponents)
		}
		g.attributes, d.attributes = append(g.attributes, a), append(d.attributes, a)
	}
	if len(g.attributes) == 0 {
		return malformed("a group of attributes is empty")
	}
	for _, a := range g.attributes {
		a.coding = valueCoding(d.uint8())
		if err := a.checkCoding(); err != nil {
			return err
		}
	}
	return nil
}

// readValues reads the values of all of a group's attributes, and then what is needed to restore each.
func (d *attributeDecoder) readValues(g group) error {
	n := d.conn.points
	var order *traversal
	var valueOfPoint []int32
	if g.table != nil {
		order = g.traverse(g.table)
		n = len(order.reachedAt)
		valueOfPoint = make([]int32, d.conn.points)
		for c, point := range d.conn.indices {
			valueOfPoint[point] = int32(order.valueAt(corner(c)))
		}
	}
	for _, a := range g.attributes {
		a.valueOfPoint = valueOfPoint
		if a.coding == rawCoding {
			a.readRaw(d.reader, n)
		} else {
			a.integers = readIntegers(d.reader, a, n, neighbourhood{order, d.positions()})
		}
		if d.err != nil {
			return fmt.Errorf("attribute %d: %w", a.ID, d.err)
		}
	}
	for _, a := range g.attributes {
		if a.restore(d.reader); d.err != nil {
			return fmt.Errorf("attribute %d: %w", a.ID, d.err)
		}
	}
	return nil
}

// positions returns the quantized position at each corner, or nil if those have not been read.
func (d *attributeDecoder) positions() func(corner) vector {
	i := slices.IndexFunc(d.attributes, func(a *attribute) bool { return a.isPosition })
	if i < 0 || d.attributes[i].Components != 3 || len(d.attributes[i].integers) == 0 || d.attributes[i].coding == normalCoding {
		return nil
	}
	a := d.attributes[i]
	return func(c corner) vector {
		p := a.integers[3*int(a.valueOfPoint[d.conn.indices[c]]):]
		return vector{int64(p[0]), int64(p[1]), int64(p[2])}
	}
}

func (a *attribute) inPointOrder() Attribute {
	out := a.Attribute
	switch {
	case a.valueOfPoint == nil:
	case a.scalar == float32Type:
		out.Floats = gather(a.Floats, a.Components, a.valueOfPoint)
	default:
		out.Ints = gather(a.Ints, a.Components, a.valueOfPoint)
	}
	return out
}
