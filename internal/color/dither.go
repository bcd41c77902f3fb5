package color

// DitherThreshold returns a value in [0, 1) for ordered dithering at a pixel. It is the R2 low-discrepancy sequence
// (Roberts 2018), whose values are spread evenly in any small window.
func DitherThreshold(x, y int) float32 {
	const stepX, stepY = 0xc13fa9a9, 0x91e10da5 // 2³²/ρ and 2³²/ρ², for the plastic number ρ
	return float32((uint32(x)*stepX+uint32(y)*stepY)>>8) / (1 << 24)
}
