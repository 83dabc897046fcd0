package published_test

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/published"
)

func codecNamed(t *testing.T, name string) (design.Design, codec.Codec) {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design, codecOf(t, code.Design)
}

func codecOf(t *testing.T, d design.Design) codec.Codec {
	t.Helper()
	_, build, err := system.Of(d).Codec(codec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	c, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func encoded(c codec.Codec, input []codec.Bits) []codec.Bits {
	_, n := c.Size()
	word := make([]codec.Bits, n)
	c.Encode(word, input)
	return word
}

// TS 36.212 encodes zeros for the filler bits, and marks d0 and d1 of their times as NULL, which
// rate matching skips. In 16 random frames a bit that is not NULL is all but never 0 throughout.
func TestFillerBitsAreEncodedAndNotSent(t *testing.T) {
	const filler = 16
	random, input := rand.New(rand.NewPCG(1, 2)), make([]codec.Bits, 1520)
	for i := range input {
		input[i] = codec.Bits(1 + random.IntN(1<<16-1))
	}
	for name, c := range map[string]struct {
		long string
		n    int
	}{
		"lte:1520":         {"lte:1536", 3*1536 + 12 - 2*filler},
		"lte:1520:3/4":     {"lte:1536:1/2", 2027},
		"lte:1520:1/5:rv2": {"lte:1536:1/6:rv2", 7600},
	} {
		d, short := codecNamed(t, name)
		_, long := codecNamed(t, c.long)
		want := encoded(long, append(make([]codec.Bits, filler), input...))
		// Encoder 2 reads a filler bit first, so its first parity is 0 as well; but that is sent.
		code, _ := published.Lookup(c.long)
		turbo := code.Design.(design.Turbo)
		var kept []codec.Bits
		for place, bit := range turbo.Sent() {
			if want[place] != 0 || bit >= turbo.Layout().Parity(1, 0, 0) {
				kept = append(kept, want[place])
			}
		}
		word := encoded(short, input)
		if len(word) != c.n || !slices.Equal(word, kept[:c.n]) {
			t.Errorf("%s sends %d bits, want %d; or other ones", name, len(word), c.n)
		}
		llr, decided := make([]codec.Soft, len(word)), make([]codec.Bits, len(input))
		for i := range llr {
			for lane := range codec.Lanes {
				llr[i][lane] = codec.Quantize((4 + 2*random.NormFloat64()) * (1 - 2*float64(word[i]>>lane&1)))
			}
		}
		if short.Decode(decided, llr); !slices.Equal(decided, input) {
			t.Errorf("%s is decoded wrongly", name)
		}
		file, _ := d.MarshalJSON()
		if again, err := design.Parse(file); err != nil || again.ID() != d.ID() {
			t.Errorf("%s is not read back: %v", name, err)
		}
	}
}

// The words are those of srsran_tcod_encode and srsran_rm_turbo_tx in srsRAN 4G, commit 1fab3df,
// with the 7 filler bits of K=48 given as NULL.
func TestFillerBitsAgreeWithSrsRAN(t *testing.T) {
	const packet = "10110011100011110000101011001101110100101"
	want := map[string]string{
		"lte:41": "01000001100101001110010011111011100100000101001111111010000000100001000" +
			"01111000100100011010110101011110101100010100011011111011111000000101011",
		"lte:41:1/2":     "0000011001101001100110111010000011111100110110010101110010001011000000110000110011",
		"lte:41:1/2:rv1": "1111001101100101011100100010110000001100001100110101010011101010111110011001000010",
		"lte:41:1/2:rv2": "0110000110011010101001110101011111001100100001001000000101001011101101111000001100",
		"lte:41:1/4:rv3": "0110010000100100000010100101110110111100000110011010011001101110100000111111001101" +
			"1001010111001000101100000011000011001101010100111010101111100110010000100100000010",
	}
	var input []codec.Bits
	for _, digit := range packet {
		input = append(input, codec.Bits(digit-'0'))
	}
	spelled := func(word []codec.Bits) (digits string) {
		for _, bit := range word {
			digits += string('0' + rune(bit&1))
		}
		return digits
	}
	for name, word := range want {
		if _, c := codecNamed(t, name); spelled(encoded(c, input)) != word {
			t.Errorf("%s sends %s, want %s", name, spelled(encoded(c, input)), word)
		}
	}

	// Hybrid ARQ sends the same redundancy versions.
	d, _ := codecNamed(t, "lte:41:1/2")
	plan, err := qctc.NewPlan(d, nil, "", []int{0, 0, 164, 0})
	if err != nil {
		t.Fatal(err)
	}
	block := encoded(codecOf(t, plan.Mother), input)
	for i, name := range []string{"lte:41:1/2", "lte:41:1/2:rv2", "lte:41:1/4:rv3", "lte:41:1/2:rv1"} {
		word := make([]codec.Bits, plan.SubPackets[i].Length)
		if plan.Select(word, block, i); spelled(word) != want[name] {
			t.Errorf("sub-packet %d is %s, not %s", i, spelled(word), name)
		}
	}
}

func TestDistanceWithFillerBitsIsTheLeastWeight(t *testing.T) {
	const k = 16
	for _, name := range []string{"lte:16", "lte:16:1/4"} {
		d, c := codecNamed(t, name)
		// Lane i has the codeword of input bit i, so a sum of lanes is any codeword.
		input := make([]codec.Bits, k)
		for i := range input {
			input[i] = 1 << i
		}
		rows := encoded(c, input)
		least := len(rows)
		for ones := 1; ones < 1<<k; ones++ {
			weight := 0
			for _, row := range rows {
				weight += bits.OnesCount16(row&codec.Bits(ones)) % 2
			}
			least = min(least, weight)
		}
		got, err := system.Of(d).Distance(t.Context(), distance.Prove, distance.Options{Workers: 1})
		if err != nil || !got.Proven() || got.Upper != least {
			t.Errorf("%s: the distance is %d to %d (%v), want %d", name, got.Lower, got.Upper, err, least)
		}
	}
}
