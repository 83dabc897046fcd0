package jit

import "unsafe"

// Routine is a program that is ready to run. It is safe for concurrent use, and
// its memory is never freed.
type Routine struct {
	code []byte
	// Scratch is the number of bytes of scratch memory that Run needs.
	Scratch int
}

// Compile finishes the program. It fails where the system lets no new code run.
func (p *Program) Compile() (*Routine, error) {
	p.flush()
	p.end()
	code, err := executable(p.code)
	if err != nil {
		return nil, err
	}
	return &Routine{code, p.spills * p.bytes()}, nil
}

// Run runs the routine with at least one turn of its loop. The scratch memory
// starts out as zeros, and can then serve any routines of one width in turn. The CPU must
// have the instructions that the program was made for.
func (r *Routine) Run(pointers *[Pointers]unsafe.Pointer, scratch unsafe.Pointer, turns int) {
	call(&r.code[0], pointers, scratch, turns)
}
