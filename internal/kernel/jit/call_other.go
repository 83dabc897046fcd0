//go:build !amd64 || purego

package jit

import "unsafe"

func call(*byte, *[Pointers]unsafe.Pointer, unsafe.Pointer, int) {
	panic("jit: no assembly in this build")
}
