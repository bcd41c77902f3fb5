package codec

const maxRunRatio = 64 // two bytes code a run of 128

// rle is the predictor followed by run-length coding.
type rle struct{ predicted, raw []byte }

func (r *rle) decompress(b *block, packed []byte) error {
	r.predicted = resize(r.predicted, len(b.data))
	if err := expandRuns(r.predicted, packed); err != nil {
		return err
	}
	r.raw = unpredict(r.raw, r.predicted)
	b.setRows(r.raw)
	return nil
}

// expandRuns fills dst exactly. A signed byte n < 0 is followed by -n bytes to copy, and any other by
// one byte that stands for n+1.
func expandRuns(dst, src []byte) error {
	for len(src) > 0 {
		n := int(int8(src[0]))
		count, stored, step := n+1, 1, 0
		if n < 0 {
			count, stored, step = -n, -n, 1
		}
		switch src = src[1:]; {
		case stored > len(src):
			return errTruncated
		case count > len(dst):
			return errExcess
		}
		for i := range count {
			dst[i] = src[i*step]
		}
		dst, src = dst[count:], src[stored:]
	}
	if len(dst) > 0 {
		return errTruncated
	}
	return nil
}
