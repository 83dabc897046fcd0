//go:build !amd64 || purego

package chase

// Without AVX2 nothing calls these.

const noAssembly = "chase: no assembly in this build"

func exchangeAVX2(_, _, _ *int32, _ int32)                         { panic(noAssembly) }
func decideAVX2(_ *byte, _ *uint32, _, _ *int32, _ *uint32, _ int) { panic(noAssembly) }
func rankAVX2(_ *int32, _ *uint32, _, _ *int32, _ *uint32, _ int)  { panic(noAssembly) }
func doubleAVX2(_ *uint32, _ *int32, _ *uint32, _ *int32, _ int)   { panic(noAssembly) }
func foldAVX2(_, _ *float32, _ int)                                { panic(noAssembly) }
func tailsAVX2(_ *float32, _ *int32, _ int)                        { panic(noAssembly) }
func emitAVX2(_, _, _ *int32, _, _ *float32, _ int)                { panic(noAssembly) }
func siftAVX2(_ *uint16, _, _ *uint32, _ *uint16, _ int) int       { panic(noAssembly) }
