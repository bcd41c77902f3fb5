package f32

// Vulkan promises sin and cos only to 2⁻¹¹ and atan to 4096 ulp, and Go's are float64, so the
// kernel has its own. They are truncated Taylor series on a reduced range.

// SinCosTurn returns the sine and cosine of 2π·turns, for |turns| < 1024, to within 4e-7.
func SinCosTurn(turns float32) (sin, cos float32) {
	quarter := uint32(4*turns + 4096.5)
	x := (4*turns - float32(int32(quarter)-4096)) * (Pi / 2) // within ±π/4
	x2 := x * x
	s := x * (1 + x2*(-1.0/6+x2*(1.0/120+x2*(-1.0/5040+x2*(1.0/362880)))))
	c := 1 + x2*(-1.0/2+x2*(1.0/24+x2*(-1.0/720+x2*(1.0/40320))))

	// Rotate by the quarter turns in integer arithmetic: a branch here could not be predicted.
	swap := (Bits(s) ^ Bits(c)) * (quarter & 1)
	return FromBits(Bits(s) ^ swap ^ (quarter&2)<<30), FromBits(Bits(c) ^ swap ^ ((quarter+1)&2)<<30)
}

// Atan2 returns the angle of the point (x, y) in [-π, π], to within 5e-7. It is 0 at the origin.
func Atan2(y, x float32) float32 {
	const tanEighthPi = 0.41421356237
	ax, ay := Abs(x), Abs(y)
	lo, hi := min(ax, ay), max(ax, ay)
	if hi == 0 {
		return 0
	}
	beyond := lo > tanEighthPi*hi
	angle, lo, hi := Select(beyond, Pi/4, 0), Select(beyond, lo-hi, lo), Select(beyond, lo+hi, hi)
	t := lo / hi
	t2 := t * t
	angle += t * (1 + t2*(-1.0/3+t2*(1.0/5+t2*(-1.0/7+t2*(1.0/9+t2*(-1.0/11+t2*(1.0/13)))))))
	angle = Select(ay > ax, Pi/2-angle, angle)
	return Select(x < 0, Pi-angle, angle) * Sign(y)
}
