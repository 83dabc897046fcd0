//go:build !amd64 || purego

package kernel

const hasAVX2, hasAVX512 = false, false

// The assembly routines are declared so that the package builds; without
// AVX2 nothing calls them.
func tableSweep(cells *[16]int16, order *int32, parity *[16]int16, steps int, wiring *int32, states int, costs *[16]int16, parities int, sums *int32, additions int, store *[16]int16, direction int) {
	panic(noAssembly)
}
func tableOutput(cells *[16]int16, order *int32, parity *[16]int16, steps int, wiring *int32, states int, costs *[16]int16, parities int, sums *int32, additions int, store *[16]int16, beta *[16]int16, spare *[16]int16, shape *[16]int16, decided *uint16) {
	panic(noAssembly)
}
func tableSweepMax(cells *[16]int16, order *int32, parity *[16]int16, steps int, wiring *int32, states int, costs *[16]int16, parities int, sums *int32, additions int, store *[16]int16, direction int) {
	panic(noAssembly)
}
func tableOutputMax(cells *[16]int16, order *int32, parity *[16]int16, steps int, wiring *int32, states int, costs *[16]int16, parities int, sums *int32, additions int, store *[16]int16, beta *[16]int16, spare *[16]int16, shape *[16]int16, decided *uint16) {
	panic(noAssembly)
}
func tableSweepLog(cells *[16]int16, order *int32, parity *[16]int16, steps int, wiring *int32, states int, costs *[16]int16, parities int, sums *int32, additions int, store *[16]int16, direction int) {
	panic(noAssembly)
}
func tableOutputLog(cells *[16]int16, order *int32, parity *[16]int16, steps int, wiring *int32, states int, costs *[16]int16, parities int, sums *int32, additions int, store *[16]int16, beta *[16]int16, spare *[16]int16, shape *[16]int16, decided *uint16) {
	panic(noAssembly)
}
func scatterScaled(dst *[16]int16, slots *int32, src *[16]int16, n int, shape *[16]int16) {
	panic(noAssembly)
}
func moveLanes(dst *[16]int16, src *[16]int16, slots *int32, pairs int, plan *[16]int16) {
	panic(noAssembly)
}
func scatterSum(dst *[16]int16, slots *int32, src *[16]int16, n int) {
	panic(noAssembly)
}
func countMismatches(x *uint16, y *uint16, vectors int, shiftX int, shiftY int) int {
	panic(noAssembly)
}
func filter(dst *uint16, src *uint16, vectors int, taps *int32, count int) {
	panic(noAssembly)
}
func xoshiro(dst *uint64, rounds int, state *uint64) {
	panic(noAssembly)
}
func boxMuller(dst *float32, raw *uint64, blocks int, fits *float32) {
	panic(noAssembly)
}
func magnitudes(dst *float32, x *float32, y *float32, vectors int) {
	panic(noAssembly)
}
func antipodal(dst *[16]int16, bits *uint16, noise *float32, n int, signs *float32, amplitude float32, scale float32) {
	panic(noAssembly)
}
func demap1x1(dst *[16]int16, bits *uint16, noise *float32, gain *float32, symbols int, points *float32, scale float32) {
	panic(noAssembly)
}
func demap2x1(dst *[16]int16, bits *uint16, noise *float32, gain *float32, symbols int, points *float32, scale float32) {
	panic(noAssembly)
}
func demap3x1(dst *[16]int16, bits *uint16, noise *float32, gain *float32, symbols int, points *float32, scale float32) {
	panic(noAssembly)
}
func demap3x2(dst *[16]int16, bits *uint16, noise *float32, gain *float32, symbols int, points *float32, scale float32) {
	panic(noAssembly)
}
func mixFloats(dst *float32, old *float32, vectors int, keep float32, fresh float32) {
	panic(noAssembly)
}
func blendFloats(dst *float32, src *float32, positions int, mask *[16]int32) {
	panic(noAssembly)
}
func xoshiroWide(dst *uint64, rounds int, state *uint64) {
	panic(noAssembly)
}
func moveLanesWide(dst *[16]int16, src *[16]int16, slots *int32, pairs int, from *[16]int16, lanes uint32) {
	panic(noAssembly)
}

const noAssembly = "kernel: no assembly in this build"
