//go:build !purego

package jit

import "unsafe"

//go:noescape
func call(code *byte, pointers *[Pointers]unsafe.Pointer, scratch unsafe.Pointer, turns int)
