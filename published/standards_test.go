package published_test

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/published"
)

func bitsOfHex(t *testing.T, digits string, n int) []byte {
	t.Helper()
	packed, err := hex.DecodeString(digits + strings.Repeat("0", len(digits)%2))
	if err != nil {
		t.Fatal(err)
	}
	bits := make([]byte, n)
	for i := range bits {
		bits[i] = packed[i/8] >> (7 - i%8) & 1
	}
	return bits
}

func TestBinaryStandardsSendWhatOtherEncodersDo(t *testing.T) {
	rows := tooltest.Reference(t, "encoder-vectors.csv")
	checked := 0
	for _, row := range rows {
		if !slices.Contains([]string{"umts", "ccsds", "cdma2000"}, row[1]) {
			continue
		}
		checked++
		name := strings.Join(row[1:4], ":")
		d := lookup(t, name)
		k, n := d.Size()
		if strconv.Itoa(n) != row[4] {
			t.Fatalf("%s: N=%d, want %s", name, n, row[4])
		}
		input, want, got := bitsOfHex(t, row[5], k), bitsOfHex(t, row[6], n), make([]byte, n)
		plain, _ := turbo.NewEncoder(d)
		plain.Encode(got, input)
		if !slices.Equal(got, want) {
			t.Errorf("%s: the plain encoder differs from %s", name, row[0])
		}
		c, err := turbo.NewCodec(d, codec.Options{})
		if err != nil {
			t.Fatal(err)
		}
		batch, sent, llr := make([]codec.Bits, k), make([]codec.Bits, n), make([]codec.Soft, n)
		codec.Pack(batch, 0, input)
		c.Encode(sent, batch)
		codec.Unpack(got, sent, 0)
		if !slices.Equal(got, want) {
			t.Errorf("%s: the codec differs from %s", name, row[0])
		}
		for i, bit := range want {
			if i%29 == 0 {
				bit ^= 1
			}
			llr[i][0] = codec.Quantize(3 - 6*float64(bit))
		}
		c.Decode(batch, llr)
		codec.Unpack(got[:k], batch, 0)
		if !slices.Equal(got[:k], input) {
			t.Errorf("%s: the word of %s, with errors, is not decoded", name, row[0])
		}
	}
	if t.Log(checked, "vectors"); checked < 32 {
		t.Errorf("only %d vectors were found", checked)
	}
}

func TestBinaryStandardsHaveTheirLengthsAndInterleavers(t *testing.T) {
	for name, want := range map[string][]int{
		"umts:40": {39, 25, 17, 9, 1}, "ccsds:1784:1/2": {3, 170, 299, 466}, "cdma2000:378:1/3": {5, 271, 133, 65},
	} {
		if got := lookup(t, name).Permutation()[:len(want)]; !slices.Equal(got, want) {
			t.Errorf("%s starts %v, want %v", name, got, want)
		}
	}
	for source, tailSteps := range map[string]int{"umts": 4, "ccsds": 4, "cdma2000": 6} {
		codes, _ := published.Table(source)
		for _, code := range codes {
			if k, n := lookup(t, code.Name).Size(); n != (k+tailSteps)*code.Rate.Den {
				t.Errorf("%s has N=%d", code.Name, n)
			}
		}
	}
	// Lookup validates each permutation.
	for k := 40; k <= 5114; k += 1 + k/600*7 {
		lookup(t, fmt.Sprint("umts:", k))
	}
	for _, packet := range []int{128, 256, 512, 1024, 2048, 4096, 5120, 8192} {
		lookup(t, fmt.Sprintf("cdma2000:%d:1/5", packet-6))
	}
}

func TestEVDOTailSteps(t *testing.T) {
	for rate, want := range map[string][]int{"1/4": {0, 0, 1, 2}, "1/5": {0, 0, 1, 2, 2}} {
		d := lookup(t, "cdma2000:378:"+rate)
		tail := d.Sent()[378*len(want):]
		for i, bit := range tail {
			step := i / len(want)
			if bit != d.Layout().TailInput(step/3, step%3)+want[i%len(want)] {
				t.Fatalf("rate %s: the tail sends %v", rate, tail)
			}
		}
	}
}
