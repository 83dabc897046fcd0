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
