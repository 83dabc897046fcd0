// Package pareto finds a front of three objectives in one pass.
package pareto

import "slices"

// Fronts keeps a front for each group. Candidates must come in falling order of
// the first objective, with ties in falling order of the other two.
type Fronts[Group comparable] map[Group][][2]int

// Admit reports whether a candidate with these second and third objectives is
// on its group's front: whether no earlier one is as high in both.
func (f Fronts[Group]) Admit(group Group, second, third int) bool {
	if slices.ContainsFunc(f[group], func(p [2]int) bool { return p[0] >= second && p[1] >= third }) {
		return false
	}
	f[group] = append(f[group], [2]int{second, third})
	return true
}
