package measured

import (
	"slices"
	"strings"
)

// Glass returns the coefficients of Sellmeier's equation, n² = 1 + Σ bλ²/(λ² − c) with λ in µm, for BK7,
// SF11, N-SF11, fused silica or sapphire. Letter case, spaces, hyphens and underscores do not matter.
func Glass(name string) (b, c [3]float64, err error) {
	plain := strings.NewReplacer(" ", "", "-", "", "_", "").Replace
	var names []string
	for _, g := range glasses {
		if slices.ContainsFunc(g.names, func(n string) bool { return strings.EqualFold(plain(n), plain(name)) }) {
			return g.b, g.c, nil
		}
		names = append(names, g.names[0])
	}
	return b, c, unknown("glass", name, names)
}

// glasses holds published figures, as M. N. Polyanskiy's refractiveindex.info database (CC0) lists them.
var glasses = []struct {
	names []string
	b, c  [3]float64
}{
	// SCHOTT's catalogue of 2017.
	{[]string{"BK7", "N-BK7"}, [3]float64{1.03961212, 0.231792344, 1.01046945}, [3]float64{0.00600069867, 0.0200179144, 103.560653}},
	{[]string{"SF11"}, [3]float64{1.73848403, 0.311168974, 1.17490871}, [3]float64{0.0136068604, 0.0615960463, 121.922711}},
	{[]string{"N-SF11"}, [3]float64{1.73759695, 0.313747346, 1.89878101}, [3]float64{0.013188707, 0.0623068142, 155.23629}},
	// I. H. Malitson, J. Opt. Soc. Am. 55, 1205 (1965).
	{[]string{"fused silica"}, [3]float64{0.6961663, 0.4079426, 0.8974794}, squares(0.0684043, 0.1162414, 9.896161)},
	// The ordinary ray, by I. H. Malitson and M. J. Dodge, J. Opt. Soc. Am. 62, 1405 (1972).
	{[]string{"sapphire"}, [3]float64{1.4313493, 0.65054713, 5.3414021}, squares(0.0726631, 0.1193242, 18.028251)},
}

func squares(a, b, c float64) [3]float64 { return [3]float64{a * a, b * b, c * c} }
