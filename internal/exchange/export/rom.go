package export

import "fmt"

// Bits returns the width of an address.
func (il interleaver) Bits() int { return widthOf(len(il.Table)) }

// romHead returns the comments that open a ROM, each after a comment mark.
func (il interleaver) romHead(mark string) []byte {
	return fmt.Appendf(nil, "%s\n%s %s\n", il.Comment(mark), mark, il.bareNote())
}

func (il interleaver) hex(v int) string { return fmt.Sprintf("%0*x", (il.Bits()+3)/4, v) }

// writeMem writes the file of Verilog's $readmemh.
func writeMem(il interleaver) (File, error) {
	out := il.romHead("//")
	for _, v := range il.Table {
		out = fmt.Appendln(out, il.hex(v))
	}
	return File{Content: out}, nil
}

// writeCOE writes Xilinx's coefficient file.
func writeCOE(il interleaver) (File, error) {
	out := append(il.romHead(";"), "memory_initialization_radix=16;\nmemory_initialization_vector="...)
	for _, v := range il.Table {
		out = fmt.Appendf(out, "\n%s,", il.hex(v))
	}
	return File{Content: append(out[:len(out)-1], ";\n"...)}, nil
}

// writeMIF writes Intel's memory initialization file.
func writeMIF(il interleaver) (File, error) {
	out := fmt.Appendf(il.romHead("--"), "WIDTH=%d;\nDEPTH=%d;\nADDRESS_RADIX=HEX;\nDATA_RADIX=HEX;\nCONTENT BEGIN\n",
		il.Bits(), len(il.Table))
	for i, v := range il.Table {
		out = fmt.Appendf(out, "  %s : %s;\n", il.hex(i), il.hex(v))
	}
	return File{Content: append(out, "END;\n"...)}, nil
}
