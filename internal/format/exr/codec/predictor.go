package codec

// predict prepares raw for RLE or deflate: the even bytes go before the odd ones, and each is replaced
// by its difference from the one before, plus 128.
func predict(dst, raw []byte) {
	middle := len(raw) / 2 // every type has an even size
	for i := range middle {
		dst[i], dst[middle+i] = raw[2*i], raw[2*i+1]
	}
	previous := byte(128)
	for i, b := range dst {
		dst[i], previous = b-previous+128, b
	}
}

// unpredict is the inverse of predict. It overwrites src, and returns the result in buffer's memory if it fits.
func unpredict(buffer, src []byte) []byte {
	previous := byte(128)
	for i, b := range src {
		previous += b - 128
		src[i] = previous
	}
	raw, middle := resize(buffer, len(src)), len(src)/2
	for i := range middle {
		raw[2*i], raw[2*i+1] = src[i], src[middle+i]
	}
	return raw
}
