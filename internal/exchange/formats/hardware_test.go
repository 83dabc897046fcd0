package formats

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// eachWord prints a line for each entry of lte40, from its address and its word.
func eachWord(format string) (text string) {
	for i, v := range lte40 {
		text += fmt.Sprintf(format+"%.0[1]s\n", "", i, v)
	}
	return text
}

func listed(format string) string { return strings.TrimSuffix(eachWord(format+","), ",\n") }

func reversed(list string) string {
	entries := strings.Split(list, ",")
	slices.Reverse(entries)
	return strings.Join(entries, ",")
}

func TestHardwareTables(t *testing.T) {
	for name, text := range map[string]string{
		"readmemh":            eachWord("%02[3]x"),
		"readmemh, unpadded":  "// table\n" + eachWord("%[3]X"),
		"readmemh, addressed": eachWord("@%[2]x %[3]x"),
		"readmemh, filled up": eachWord("%02[3]x") + strings.Repeat("00\n", 24),
		"readmemb":            eachWord("%06[3]b"),
		"octal":               eachWord("%[3]o"),
		"coe": "; a table\nmemory_initialization_radix = 2;\nmemory_initialization_vector =\n" +
			listed("%[3]b") + ";",
		"coe, one line": "MEMORY_INITIALIZATION_RADIX=10; MEMORY_INITIALIZATION_VECTOR=" + Join(lte40, " ") + ";",
		"mif":           "WIDTH=6;\nDEPTH=40;\nCONTENT\nBEGIN\n" + eachWord("%[2]X : %[3]X; -- 7") + "END;",
		"mif, mixed radixes": "% a\ntable %\nADDRESS_RADIX=UNS;\nDATA_RADIX=BIN;\nCONTENT BEGIN\n[0..63] : 0;\n" +
			eachWord("%[2]d : %[3]b;") + "END;",
		"mif, one row": "DATA_RADIX=DEC;\nCONTENT BEGIN 0 : " + Join(lte40, " ") + "; END;",
		"VHDL":         "constant PI : rom_t := (\n" + listed(`x"%02[3]X"`) + ");",
		"VHDL, named":  "constant PI : rom_t := (\n" + listed(`%[2]d => "%06[3]b"`) + ", others => (others => '0'));",
		"VHDL, integers": "type t is array (0 to 39) of unsigned(5 downto 0);\nconstant PI : t := (" +
			listed("to_unsigned(16#%[3]x#, 6)") + ");",
		"VHDL, downto": "type t is array (39 downto 0) of natural;\nconstant PI : t := (" + reversed(listed("%[3]d")) + ");",
		"VHDL, computed range": "type t is array ((5*8)-1 downto 0) of natural;\nconstant PI : t := (" +
			reversed(listed("%[3]d")) + ");",
		"Verilog, down to 1": "localparam int PI [40:1] = '{" + reversed(listed("%[3]d")) + "};",
		"VHDL, case":         "case a is\n" + eachWord(`when "%06[2]b" => q <= x"%02[3]x";`) + "end case;",
		"VHDL, selected":     "with a select q <=\n" + eachWord(`x"%02[3]x" when x"%02[2]x",`) + `x"00" when others;`,
		"Verilog":            "localparam logic [5:0] PI [0:39] = '{" + listed("6'h%[3]x") + "};",
		"Verilog, down":      "localparam int PI [39:0] = '{" + reversed(listed("%[3]d")) + "};",
		"Verilog, case":      "always @* case (a)\n" + eachWord("6'd%[2]d: q = 6'b%[3]b;") + "default: q = 0;\nendcase",
		"Verilog, stored":    "module rom;\ninitial begin\n" + eachWord("mem[%[2]d] = 6'h%[3]x;") + "end\nendmodule",
		"Verilog, bare":      listed("6'h%[3]x"),
	} {
		if got, err := ParsePermutation([]byte(text), 0, false); !slices.Equal(got, lte40) {
			t.Errorf("%s: got %v, error %v", name, got, err)
		}
	}
}

func TestHardwareTablesAreReadRightOrRefused(t *testing.T) {
	for text, want := range map[string]string{
		strings.Replace(eachWord("%02[3]x"), "0d", "06", 1):                      "radix 16, the table of 40",
		"constant DEINTERLEAVER : rom_t := (" + listed(`x"%[3]x"`) + ");":        "--inverse",
		"module pi_inv;\n" + eachWord("m[%[2]d] = 6'd%[3]d;") + "endmodule":      "--inverse",
		"localparam [239:0] PI = {" + listed("6'd%[3]d") + "};":                  "from either end",
		"CONTENT BEGIN\n" + eachWord("%[2]X : %[3]X;"):                           "no END",
		"DATA_RADIX=DEC;\nCONTENT BEGIN\n" + eachWord("%[2]X : %[3]X;") + "END;": `"D" is not a position in radix 10`,
		"CONTENT BEGIN\n" + eachWord("%[2]X : %[3]X;") + "1 : 2; END;":           "both 13 and 2",
		"CONTENT BEGIN\n" + eachWord("%[2]d : %[3]X;") + "END;":                  "no word at address 10",
		"memory_initialization_vector=" + listed("%[3]d") + ";":                  "no memory_initialization_radix",
	} {
		if _, err := ParsePermutation([]byte(text), 0, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: error %v, want one with %q", text, err, want)
		}
	}
}

func TestNumPyHeadersAndHalves(t *testing.T) {
	header := `{"shape":(2,3),"fortran_order":True,"descr":"<f2"}` + "\n"
	file := append(binary.LittleEndian.AppendUint32([]byte(NPYMagic+"\x02\x00"), uint32(len(header))), header...)
	for _, bits := range []uint16{0x3c00, 0x7bff, 0xc100, 0x0001, 0x3555, 0xfc00} {
		file = binary.LittleEndian.AppendUint16(file, bits)
	}
	a, err := OpenNPY(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	want := []float64{1, -2.5, 0.333251953125, 65504, 0x1p-24, math.Inf(-1)}
	if got, err := a.Read(6); !slices.Equal(got, want) {
		t.Error(got, err)
	}
}

func TestQPPRowsWithoutAHeading(t *testing.T) {
	for text, want := range map[string]string{
		"% K, then two coefficients\nsizes = [40 3 10\n48 7 12\n56 19 42];": "lte:40 lte:48 lte:56 ",
		"int qpp[2][3] = {{40, 3, 10}, {48, 7, 12}};":                       "lte:40 lte:48 ",
		"1\t40\t3\t10\n2\t48\t7\t12":                                        "lte:40 lte:48 ",
		"40,7,10":                                                           " warned",
		"40 3 0":                                                            "",
		"40 3 10\n48 7 13":                                                  "",
	} {
		designs, _ := ParseDesigns([]byte(text))
		got := ""
		for _, d := range designs {
			got += d.Name + " " + strings.Repeat("warned", len(d.Warnings))
		}
		if got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}
