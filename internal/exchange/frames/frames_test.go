package frames

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

func TestTextForms(t *testing.T) {
	for _, line := range []string{"1001", "\ufeff10 01\r\n", "[1, 0, 0, 1];", "\n# x\n1\t0\t0\t1 # y", "1.0e+00 0.0e+00 0 1."} {
		if frame, err := NewReader(strings.NewReader(line), Text, 4, false).Read(); err != nil || !bytes.Equal(frame.Bits, []byte{1, 0, 0, 1}) {
			t.Errorf("%q: %v, %v", line, frame, err)
		}
	}
	// These LLRs are written with the digits 0 and 1 alone.
	if frame, err := NewReader(strings.NewReader("10 0 1 11"), Text, 4, true).Read(); err != nil || !slices.Equal(frame.Values, []float64{10, 0, 1, 11}) {
		t.Error(frame, err)
	}
}

func TestBinaryForms(t *testing.T) {
	bits := []byte{1, 0, 0, 0, 0, 0, 1, 1, 0, 1}
	packed := Append(nil, Packed, bits)
	if frame, err := NewReader(bytes.NewReader(packed), Packed, 10, false).Read(); err != nil || string(packed) != "\x83\x40" || !bytes.Equal(frame.Bits, bits) {
		t.Error(packed, frame, err)
	}
	if frame, err := NewReader(strings.NewReader("\x00\x00\xc0\x3f\x00\x00\x00\xc0"), Float32, 2, true).Read(); err != nil || !slices.Equal(frame.Values, []float64{1.5, -2}) {
		t.Error(frame, err)
	}
}

// Soft values with an offset would all favour 0.
func TestUnsignedArraysHoldOnlyBits(t *testing.T) {
	read := func(values ...int) (Frame, error) {
		file := bytes.Replace(formats.NPY(values), []byte("<i4"), []byte("<u4"), 1)
		return NewReader(bytes.NewReader(file), Text, len(values), true).Read()
	}
	if frame, err := read(1, 0, 0, 1); err != nil || !bytes.Equal(frame.Bits, []byte{1, 0, 0, 1}) {
		t.Error(frame, err)
	}
	if _, err := read(100, 140, 130, 90); !errors.Is(err, bad.ErrInput) || !strings.Contains(err.Error(), "unsigned") {
		t.Error(err)
	}
}

// Any input gives whole frames, and then its end or an error that blames it.
func FuzzRead(f *testing.F) {
	f.Add([]byte("1001\n1 -2 nan 4"), uint8(Text))
	f.Add([]byte(strings.Repeat("\xff", 17)), uint8(Float32))
	f.Add([]byte(strings.Repeat("1", 1<<17)), uint8(Text))
	f.Fuzz(func(t *testing.T, data []byte, format uint8) {
		reader := NewReader(bytes.NewReader(data), Format(format%3), 4, true)
		frame, err := reader.Read()
		for ; err == nil; frame, err = reader.Read() {
			if len(frame.Bits)+len(frame.Values) != 4 {
				t.Fatal(frame)
			}
		}
		if !errors.Is(err, io.EOF) && !errors.Is(err, bad.ErrInput) {
			t.Fatal(err)
		}
	})
}

// kinds reads all frames, and spells each as b for bits or l for LLRs.
func kinds(text string, format Format, length int) (spelt string) {
	reader := NewReader(strings.NewReader(text), format, length, true)
	for {
		frame, err := reader.Read()
		switch {
		case errors.Is(err, io.EOF):
			return spelt
		case err != nil:
			return spelt + " " + err.Error()
		case frame.Bits != nil:
			spelt += "b"
		default:
			spelt += "l"
		}
	}
}

func TestLLRsAreReadRightOrRefused(t *testing.T) {
	for text, want := range map[string]string{
		"+1.0 +1.0 +1.0 +1.0":                 "l",
		"-1 1 1 -1\n1 1 1 1\n0 0 0 0\n1001":   "lllb",
		"1 0 0 1\n1 1 1 1\n0 0 0 0":           "bbb",
		"0 0 0 0\n1 0 0 1":                    "lb",
		"1.0 1.0 1.0 1.0":                     " line 1 may be hard bits or LLRs",
		"-1 1 1 -1\n1 0 1 1":                  "l line 2 may be hard bits or LLRs",
		"#DIV/0!,1,2,3":                       ` line 1 holds "#DIV/0!", which is not a number (cell 1)`,
		"#WERT!;1;2;3":                        ` line 1 holds "#WERT!"`,
		"#####\t1\t2\t3":                      ` line 1 holds "#####"`,
		"1,2,3,#N/A":                          ` line 1 holds "#N/A", which is not a number (cell 4)`,
		"#NOTE! a\n### b\n#-1,2,3,4\n1 2 3 5": "l",
		"1.5,(2.5),3,4":                       ` line 1: "(2.5)" may be a negative number`,
		"(1.5, 2.5, 3, 4)\n[[1],[2],[3],[5]]": "ll",
		"# title\r1001\r\n\r1001\rx":          `bb line 5 holds "x"`,
		"\x93NUMPY\x01\x00":                   " the NumPy file is not an array",
	} {
		if got := kinds(text, Text, 4); got != want && !(strings.Contains(want, " ") && strings.HasPrefix(got, want)) {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
	for want, got := range map[string]string{
		"NumPy file is not":   kinds("\x93NUMPY"+strings.Repeat("\x00", 122), Float32, 16),
		"the NumPy file":      kinds("\x93NUMPY\x01\x00\x00\x00", Packed, 40),
		"is text":             kinds(strings.Repeat("-1.25 ", 16), Float32, 16),
		"numbers the columns": kinds("0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15", Text, 16),
	} {
		if !strings.HasPrefix(got, " ") || !strings.Contains(got, want) {
			t.Errorf("got %q, want a refusal with %q", got, want)
		}
	}
}

func readAll(text string, length int) (values []float64, err error) {
	reader := NewReader(strings.NewReader(text), Text, length, true)
	for {
		frame, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return values, nil
		} else if err != nil {
			return values, err
		}
		values = append(values, frame.Values...)
		for _, bit := range frame.Bits {
			values = append(values, float64(bit))
		}
	}
}

func npy(shape string, values []float64) string {
	header := "{'descr': '<f8', 'fortran_order': False, 'shape': " + shape + ", }\n"
	data, _ := binary.Append([]byte(formats.NPYMagic+"\x01\x00"+string(rune(len(header)))+"\x00"+header),
		binary.LittleEndian, values)
	return string(data)
}

func TestFramesInEveryShape(t *testing.T) {
	llrs := []float64{1.5, -2, 10, 0, 1, -6, 7, 8, 9, -1, 11, 12}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().
		String("1.5 \u22122 10 0 1 -6\r\n7 8 9 -1 11 12\r\n")
	for _, text := range []string{
		"1.5\n-2\n10\n0\n1\n-6\n7\n8\n9\n-1\n11\n12",
		"llr\r1.5\r-2\r10\r0\r1\r-6\r\r7\r8\r9\r-1\r11\r12\r",
		"x,y1,y2\n1.5,-2,10\n0,1,-6\n\n7,8,9\n-1,11,12",
		"float llr[2][6] = {\n{1.5, -2, 10, 0, 1, -6}, // first\n{7, 8, 9, -1, 11, 12}};",
		"[[1.5 -2 10 0\n 1 -6]\n [7 8 9 -1\n 11 12]]",
		`"1.5","-2","10","0","1","-6"` + "\n" + `"7","8","9","-1","11","12"`,
		"1,5;-2;10;0;1;-6\n7;8;9;-1,0;11;12",
		wide, npy("(2, 6)", llrs), npy("(12,)", llrs), npy("(12, 1)", llrs), npy("(2, 2, 3)", llrs),
	} {
		if got, err := readAll(text, 6); err != nil || !slices.Equal(got, llrs) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1\n0\n0\n1\n1\n0", "100\n110", "1 0\n0 1\n1 0", "{1, 0, 0,\n1, 1, 0};"} {
		if got, err := readAll(text, 6); err != nil || !slices.Equal(got, []float64{1, 0, 0, 1, 1, 0}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestRowsThatMayBeSomethingElseAreRefused(t *testing.T) {
	indexed := ""
	for i := range 36 {
		indexed += fmt.Sprint(i, " -1.5\n")
	}
	for text, want := range map[string]string{
		strings.Repeat("1.5 -2\n", 36):           "a frame in each column",
		strings.Repeat("-1,5\n", 18):             "decimal comma",
		indexed:                                  "numbered in their first column",
		strings.Repeat("1.5\n", 35):              "lines 1 to 35 have 35 values",
		strings.Repeat("1.5 2 3 4 5\n", 8):       "have 40 values",
		"101010101010101010\n101010101010101010": "line 1 has 18 bits",
		"1.5\n" + strings.Repeat("5%\n", 35):     `"5%"`,
		"hello\n":                                "no line holds a frame",
		npy("(36, 2)", make([]float64, 72)):      "a row of 36 values",
		npy("(2, 36)", make([]float64, 35)):      "should hold 72 numbers",
	} {
		if got, err := readAll(text, 36); got != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q gives %d values and error %v, want one with %q", text, len(got), err, want)
		}
	}
}
