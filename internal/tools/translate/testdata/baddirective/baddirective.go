package baddirective

//glsl:cal sqrt
func Sqrt(x float32) float32 { return x }
