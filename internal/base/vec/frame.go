package vec

import "github.com/metatron-render/metatron/internal/base/f32"

// Frame is a right-handed orthonormal basis. Shading happens in frames whose Z is the normal.
type Frame struct{ X, Y, Z Vec3 }

// Basis returns two unit vectors that complete the unit vector z to a right-handed basis, after
// Duff et al., "Building an Orthonormal Basis, Revisited" (2017).
func Basis(z Vec3) (x, y Vec3) {
	sign := f32.Sign(z.Z)
	a := -1 / (sign + z.Z)
	b := z.X * z.Y * a
	return Vec3{1 + sign*z.X*z.X*a, sign * b, -sign * z.X}, Vec3{b, sign + z.Y*z.Y*a, -z.Y}
}

// Around sets f to some frame whose Z is the unit vector z.
func (f *Frame) Around(z Vec3) {
	f.X, f.Y = Basis(z)
	f.Z = z
}

// ToLocal expresses a world direction in the frame.
func (f *Frame) ToLocal(v Vec3) Vec3 { return Vec3{v.Dot(f.X), v.Dot(f.Y), v.Dot(f.Z)} }

// ToWorld is the inverse of [Frame.ToLocal].
func (f *Frame) ToWorld(v Vec3) Vec3 {
	return Vec3{
		f.X.X*v.X + f.Y.X*v.Y + f.Z.X*v.Z,
		f.X.Y*v.X + f.Y.Y*v.Y + f.Z.Y*v.Z,
		f.X.Z*v.X + f.Y.Z*v.Y + f.Z.Z*v.Z,
	}
}

// Along sets f to the frame whose Z is the unit vector z, and whose X is as near to x as it can be.
func (f *Frame) Along(z, x Vec3) {
	y := z.Cross(x)
	if y.Dot(y) < 1e-8 {
		f.Around(z)
		return
	}
	f.Y, f.Z = y.Normalize(), z
	f.X = f.Y.Cross(z)
}
