package measured

import (
	"maps"
	"slices"
	"strings"
)

// Metal returns the complex index of refraction n + ik of aluminium (or aluminum), copper, gold or
// silver, named in any letter case. Both parts cover 380 to 780 nm.
func Metal(name string) (n, k Spectrum, err error) {
	points, ok := metals[strings.Replace(strings.ToLower(name), "aluminum", "aluminium", 1)]
	if !ok {
		return n, k, unknown("metal", name, slices.Sorted(maps.Keys(metals)))
	}
	for _, p := range points {
		n.add(p.lambda, p.n)
		k.add(p.lambda, p.k)
	}
	return n, k, nil
}

// metals holds published figures, as M. N. Polyanskiy's refractiveindex.info database (CC0) lists them.
//
//   - Copper, gold and silver: P. B. Johnson and R. W. Christy, "Optical constants of the noble metals",
//     Phys. Rev. B 6, 4370 (1972).
//   - Aluminium: A. D. Rakić, "Algorithm for the determination of intrinsic optical constants of metal
//     films: application to aluminum", Appl. Opt. 34, 4755 (1995).
var metals = map[string][]struct{ lambda, n, k float64 }{
	"aluminium": {
		{364.66, 0.39877, 4.3957}, {413.28, 0.52135, 5.0008}, {442.8, 0.6079, 5.3676}, {476.87, 0.7278, 5.7781},
		{516.6, 0.8734, 6.2418}, {563.57, 1.0728, 6.7839}, {619.93, 1.366, 7.4052}, {652.25, 1.5724, 7.7354},
		{688.81, 1.8301, 8.0601}, {729.32, 2.1606, 8.3565}, {774.91, 2.6154, 8.4914}, {794.78, 2.7675, 8.3866},
	},
	"copper": {
		{367.9, 1.36, 1.975}, {381.5, 1.33, 2.045}, {397.4, 1.32, 2.116}, {413.3, 1.28, 2.207},
		{430.5, 1.25, 2.305}, {450.9, 1.24, 2.397}, {471.4, 1.25, 2.483}, {495.9, 1.22, 2.564},
		{520.9, 1.18, 2.608}, {548.6, 1.02, 2.577}, {582.1, 0.7, 2.704}, {616.8, 0.3, 3.205},
		{659.5, 0.22, 3.747}, {704.5, 0.21, 4.205}, {756, 0.24, 4.665}, {821.1, 0.26, 5.18},
	},
	"gold": {
		{367.9, 1.48, 1.895}, {381.5, 1.46, 1.933}, {397.4, 1.47, 1.952}, {413.3, 1.46, 1.958},
		{430.5, 1.45, 1.948}, {450.9, 1.38, 1.914}, {471.4, 1.31, 1.849}, {495.9, 1.04, 1.833},
		{520.9, 0.62, 2.081}, {548.6, 0.43, 2.455}, {582.1, 0.29, 2.863}, {616.8, 0.21, 3.272},
		{659.5, 0.14, 3.697}, {704.5, 0.13, 4.103}, {756, 0.14, 4.542}, {821.1, 0.16, 5.083},
	},
	"silver": {
		{367.9, 0.07, 1.657}, {381.5, 0.05, 1.864}, {397.4, 0.05, 2.07}, {413.3, 0.05, 2.275},
		{430.5, 0.04, 2.462}, {450.9, 0.04, 2.657}, {471.4, 0.05, 2.869}, {495.9, 0.05, 3.093},
		{520.9, 0.05, 3.324}, {548.6, 0.06, 3.586}, {582.1, 0.05, 3.858}, {616.8, 0.06, 4.152},
		{659.5, 0.05, 4.483}, {704.5, 0.04, 4.838}, {756, 0.03, 5.242}, {821.1, 0.04, 5.727},
	},
}
