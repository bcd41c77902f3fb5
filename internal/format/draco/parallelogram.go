package draco

// parallelograms predicts a value by completing neighbouring triangles to parallelograms, as in
// Touma and Gotsman, "Triangle Mesh Compression", 1998.
type parallelograms struct {
	*traversal
	values tuples
}

// complete guesses value i, at corner c, from the face opposite, if that face's values precede it.
func (p parallelograms) complete(i int, c corner, guess []int32) bool {
	o := p.opposite[c]
	if o == none {
		return false
	}
	far, next, prev := p.valueAt(o), p.valueAt(o.next()), p.valueAt(o.prev())
	if max(far, next, prev) >= i {
		return false
	}
	u, v, w := p.values.at(next), p.values.at(prev), p.values.at(far)
	for k := range guess {
		guess[k] = u[k] + v[k] - w[k]
	}
	return true
}

// single uses the face from which the traversal reached the vertex.
func (p parallelograms) single(i int, guess []int32) bool {
	return p.complete(i, p.reachedAt[i], guess)
}

// meanOfAll uses that face and all those to its right around the vertex.
func (p parallelograms) meanOfAll() predictor {
	candidate := make([]int32, p.values.components)
	return func(i int, guess []int32) bool {
		m := newMean(guess)
		for c := range p.rightwards(p.reachedAt[i]) {
			if p.complete(i, c, candidate) {
				m.add(candidate)
			}
		}
		return m.finish()
	}
}

// meanOfChosen uses up to four faces around the vertex, less those that the encoder found to be
// across a crease. It reads those flags, which have one stream for each number of candidates.
func (p parallelograms) meanOfChosen(r *reader) predictor {
	const most = 4
	var creases [most]struct {
		*flagDecoder
		left int
	}
	for i := range creases {
		if creases[i].left = r.count(); creases[i].left > 0 {
			creases[i].flagDecoder = readFlagDecoder(r)
		}
	}
	candidates := tuples{make([]int32, most*p.values.components), p.values.components}
	return func(i int, guess []int32) bool {
		n := 0
		for c := range p.fan(p.reachedAt[i]) {
			if p.complete(i, c, candidates.at(n)) {
				if n++; n == most {
					break
				}
			}
		}
		if n == 0 {
			return false
		}
		isCrease := &creases[n-1]
		if isCrease.left -= n; isCrease.left < 0 {
			r.fail(malformed("there are too few crease flags"))
			return false
		}
		m := newMean(guess)
		for j := range n {
			if !isCrease.next() {
				m.add(candidates.at(j))
			}
		}
		return m.finish()
	}
}

// mean averages tuples, rounding towards zero.
type mean struct {
	sum []int32
	n   int32
}

func newMean(out []int32) mean {
	clear(out)
	return mean{sum: out}
}

func (m *mean) add(tuple []int32) {
	for k, v := range tuple {
		m.sum[k] += v
	}
	m.n++
}

// finish leaves the mean in the output, and reports whether there is one.
func (m *mean) finish() bool {
	for k := range m.sum {
		m.sum[k] /= max(m.n, 1)
	}
	return m.n > 0
}
