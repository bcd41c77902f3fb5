package vec

// Affine is a 3×4 transform, stored by rows with the translation in W, as Vulkan takes it.
type Affine struct{ X, Y, Z Vec4 }

// Point transforms a position. The translation is added last, which ray offsets rely on.
func (m *Affine) Point(p Vec3) Vec3 { return m.Vector(p).Add(m.Translation()) }

// Vector transforms a direction.
func (m *Affine) Vector(v Vec3) Vec3 {
	return Vec3{
		m.X.X*v.X + m.X.Y*v.Y + m.X.Z*v.Z,
		m.Y.X*v.X + m.Y.Y*v.Y + m.Y.Z*v.Z,
		m.Z.X*v.X + m.Z.Y*v.Y + m.Z.Z*v.Z,
	}
}

// Transposed multiplies v by the transpose of the linear part. With a world-to-object transform it
// takes normals from object to world space.
func (m *Affine) Transposed(v Vec3) Vec3 {
	return Vec3{
		m.X.X*v.X + m.Y.X*v.Y + m.Z.X*v.Z,
		m.X.Y*v.X + m.Y.Y*v.Y + m.Z.Y*v.Z,
		m.X.Z*v.X + m.Y.Z*v.Y + m.Z.Z*v.Z,
	}
}

// Translation returns the image of the origin.
func (m *Affine) Translation() Vec3 { return Vec3{m.X.W, m.Y.W, m.Z.W} }

// Determinant returns the factor on signed volumes.
func (m *Affine) Determinant() float32 { return m.X.XYZ().Dot(m.Y.XYZ().Cross(m.Z.XYZ())) }
