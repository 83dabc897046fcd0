//go:build !purego

#include "textflag.h"

// call fills the registers that encode.go names, and jumps to a routine, which
// returns to the caller. A routine uses no stack, so like any assembly it is
// never preempted, and no stack moves under its pointers.
TEXT ·call(SB), NOSPLIT, $0-32
	MOVQ pointers+8(FP), AX
	MOVQ 0(AX), BX
	MOVQ 8(AX), SI
	MOVQ 16(AX), DI
	MOVQ 24(AX), R8
	MOVQ 32(AX), R9
	MOVQ 40(AX), R10
	MOVQ 48(AX), R11
	MOVQ 56(AX), R12
	MOVQ scratch+16(FP), R13
	MOVQ turns+24(FP), CX
	MOVQ code+0(FP), AX
	JMP  AX
