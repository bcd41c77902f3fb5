package rgbe

import "errors"

// A pixel is the mantissas of red, green and blue, and their exponent.
type pixel [4]byte

const pixelSize = len(pixel{})

// These complete the sentence "scanline N ...".
var (
	errTruncated = errors.New("is truncated")
	errLongRun   = errors.New("has a run past its end")
	errEmptyRun  = errors.New("has a run of nothing")
	errLength    = errors.New("does not have the length that the resolution gives")
)

// readScanline fills line from the front of data, and returns the rest. Each scanline has its own coding.
func readScanline(line []pixel, data []byte) ([]byte, error) {
	// The planar coding starts with 2, 2 and a 15-bit length, which no normalized pixel looks like.
	const shortest, longest = 8, 0x7fff
	if len(line) < shortest || len(line) > longest || len(data) < pixelSize || data[0] != 2 || data[1] != 2 || data[2] >= 0x80 {
		return readPixels(line, data)
	}
	if int(data[2])<<8|int(data[3]) != len(line) {
		return nil, errLength
	}
	return readPlanes(line, data[pixelSize:])
}

// readPlanes reads the new run-length coding, which has the four components one after another. A code
// above 128 repeats the next byte code-128 times, and any other is followed by that many bytes.
func readPlanes(line []pixel, data []byte) ([]byte, error) {
	for component := range pixelSize {
		for rest := line; len(rest) > 0; {
			if len(data) == 0 {
				return nil, errTruncated
			}
			count, stored, step := int(data[0]), int(data[0]), 1
			if count > 128 {
				count, stored, step = count-128, 1, 0
			}
			switch data = data[1:]; {
			case count == 0:
				return nil, errEmptyRun
			case count > len(rest):
				return nil, errLongRun
			case stored > len(data):
				return nil, errTruncated
			}
			for i := range count {
				rest[i][component] = data[i*step]
			}
			rest, data = rest[count:], data[stored:]
		}
	}
	return data, nil
}

// readPixels reads whole pixels, flat or in the old run-length coding. There, 1, 1, 1, n repeats the
// pixel before n times, and each such marker that follows directly gives the next higher byte of the count.
func readPixels(line []pixel, data []byte) ([]byte, error) {
	shift := 0
	for x := 0; x < len(line); data = data[pixelSize:] {
		if len(data) < pixelSize {
			return nil, errTruncated
		}
		p := pixel(data)
		if p[0] != 1 || p[1] != 1 || p[2] != 1 {
			line[x] = p
			x, shift = x+1, 0
			continue
		}
		if x == 0 {
			return nil, errEmptyRun
		}
		if int(p[3]) > (len(line)-x)>>shift {
			return nil, errLongRun
		}
		for range int(p[3]) << shift {
			line[x] = line[x-1]
			x++
		}
		shift += 8
	}
	return data, nil
}
