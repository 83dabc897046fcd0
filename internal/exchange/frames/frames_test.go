package frames

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/internal/bad"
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
		"\x93NUMPY\x01\x00":                   " the input is a NumPy file",
	} {
		if got := kinds(text, Text, 4); got != want && !(strings.Contains(want, " ") && strings.HasPrefix(got, want)) {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
	for want, got := range map[string]string{
		"a NumPy file,":       kinds("\x93NUMPY"+strings.Repeat("\x00", 122), Float32, 16),
		"a NumPy file":        kinds("\x93NUMPY\x01\x00\x00\x00", Packed, 40),
		"is text":             kinds(strings.Repeat("-1.25 ", 16), Float32, 16),
		"numbers the columns": kinds("0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15", Text, 16),
	} {
		if !strings.HasPrefix(got, " ") || !strings.Contains(got, want) {
			t.Errorf("got %q, want a refusal with %q", got, want)
		}
	}
}
