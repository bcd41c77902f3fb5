package ies

import (
	"fmt"
	"math"
	"slices"
)

// axis is a list of angles, each with the index of the measured angle whose values it has.
type axis []knot

type knot struct {
	angle  float64
	source int // or dark
}

// dark is the source of an angle outside those that were measured.
const dark = -1

// angleTolerance allows for the rounding of angles in a file, in degrees.
const angleTolerance = 0.02

func near(a, b float64) bool { return math.Abs(a-b) <= angleTolerance }

// newAxis puts the angles in rising order. If they may wrap, they can pass from 360° to 0° once.
func newAxis(angles []float64, what string, mayWrap bool) (axis, error) {
	a := make(axis, len(angles))
	for i, angle := range angles {
		a[i] = knot{angle, i}
	}
	if slices.Reverse(a); a.rises() && a.span() > 0 {
		return a, nil
	}
	slices.Reverse(a)
	for i := range a {
		if mayWrap && a[i].angle < a[0].angle {
			a[i].angle += 360
		}
	}
	if !a.rises() {
		return nil, fmt.Errorf("the %s angles are not in order; does the header have the right counts?", what)
	}
	return a, nil
}

func (a axis) rises() bool {
	for i := 1; i < len(a); i++ {
		if a[i].angle < a[i-1].angle {
			return false
		}
	}
	return true
}

func (a axis) first() float64 { return a[0].angle }
func (a axis) last() float64  { return a[len(a)-1].angle }
func (a axis) span() float64  { return a.last() - a.first() }

// mirrored returns the axis reflected about an angle.
func (a axis) mirrored(about float64) axis {
	image := make(axis, len(a))
	for i, k := range a {
		image[len(a)-1-i] = knot{2*about - k.angle, k.source}
	}
	return image
}

// covering moves an axis that lies between two angles so that it starts at 0, and makes the rest of that range dark.
func (a axis) covering(from, to float64, what string) (axis, error) {
	if a.first() < from-angleTolerance || a.last() > to+angleTolerance || a.span() <= 2*angleTolerance {
		return nil, fmt.Errorf("the %s angles run from %g to %g, and must span a part of %g to %g", what, a.first(), a.last(), from, to)
	}
	if !near(a.first(), from) {
		a = slices.Concat(axis{{from, dark}, {a.first(), dark}}, a)
	}
	if !near(a.last(), to) {
		a = slices.Concat(a, axis{{a.last(), dark}, {to, dark}})
	}
	for i := range a {
		a[i].angle = min(max(a[i].angle, from), to) - from
	}
	a[0].angle, a[len(a)-1].angle = 0, to-from
	return a, nil
}

// fullTurn completes the horizontal angles of type C by the symmetry that their range stands for, and moves
// them to start at 0.
func (a axis) fullTurn() (axis, error) {
	from, span := a.first(), a.span()
	if span > 0 && span < 180-angleTolerance && !near(span, 90) {
		return nil, fmt.Errorf("the horizontal angles run from %g to %g, which is no symmetry of type C", from, a.last())
	}
	if near(span, 90) { // a quadrant
		a = slices.Concat(a, a.mirrored(a.last())[1:])
	}
	if near(span, 90) || near(span, 180) { // one side of a plane
		a = slices.Concat(a, a.mirrored(a.last())[1:])
	}
	if a.span() < 360-angleTolerance {
		a = append(a, knot{from + 360, a[0].source})
	}
	if a.span() > 360+4*angleTolerance { // each reflection doubles the rounding
		return nil, fmt.Errorf("the horizontal angles span %g degrees, which is more than a turn", a.span())
	}
	for i := range a {
		a[i].angle = min(a[i].angle-from, 360)
	}
	a[len(a)-1].angle = 360
	return a, nil
}

// bothSides completes the angles of type A or B, which are symmetric if they start at 0, to ±limit.
func (a axis) bothSides(limit float64, what string) (axis, error) {
	if a.first() == 0 {
		a = slices.Concat(a.mirrored(0), a[1:])
	}
	return a.covering(-limit, limit, what)
}
