package export

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/sim"
)

// Vectors is frames with which to check an encoder and a decoder bit for bit.
type Vectors struct {
	Design  design.Design `json:"design"`
	Decoder codec.Options `json:"decoder"`
	Seed    uint64        `json:"seed"`
	// An LLR is a signed integer of LLRBits bits that counts steps of LLRStep.
	// A positive one favours 0.
	LLRBits int     `json:"llr_bits"`
	LLRStep float64 `json:"llr_step"`
	Frames  []Frame `json:"frames"`
}

// Frame is one block on its way through encoder, channel and decoder. Bits are
// the characters 0 and 1, the first bit first.
type Frame struct {
	EbN0     float64 `json:"ebn0_db"`
	Input    string  `json:"input"`
	Codeword string  `json:"codeword"`
	LLR      []int   `json:"llr"`
	// Decoded is what the decoder decides, right or wrong.
	Decoded   string `json:"decoded"`
	BitErrors int    `json:"bit_errors"`
}

// maxVectorBits bounds the sent bits of all frames together.
const maxVectorBits = 1 << 24

// Ladder returns Eb/N0 values from the Shannon limit of d up. Frames fail at the
// first, and the decisions of a failed frame depend on every rounding.
func Ladder(d design.Design) []float64 {
	limit := math.Round(biawgn.Limit(min(design.RateOf(d).Float(), 0.95))*4) / 4
	var ladder []float64
	for rung := range 8 {
		ladder = append(ladder, limit+0.5*float64(rung))
	}
	return ladder
}

// NewVectors sends random frames over BPSK and AWGN, at each Eb/N0 in turn.
func NewVectors(d design.Design, options codec.Options, frames int, ebn0 []float64, seed uint64) (Vectors, error) {
	settings, err := sim.Settings{Options: options}.For(d)
	if err != nil {
		return Vectors{}, err
	}
	k, n := d.Size()
	v := Vectors{Design: d, Decoder: settings.Options, Seed: seed, LLRBits: settings.LLRBits, LLRStep: settings.LLRStep}
	if v.LLRBits == 0 {
		v.LLRBits, v.LLRStep = 16, 1.0/codec.Unit
	}
	if mantissa, _ := math.Frexp(v.LLRStep); mantissa != 0.5 {
		return v, bad.Inputf("vectors need an LLR step that is a power of two, such as 0.125, not %v", v.LLRStep)
	}
	if frames < 1 || frames > maxVectorBits/n {
		return v, bad.Inputf("%d frames are out of range; a design of N=%d takes 1 to %d", frames, n, maxVectorBits/n)
	}
	if settings.Stop == codec.StopGenie {
		return v, bad.Inputf("no hardware can stop by a genie; use another --stop")
	}
	if settings.Uniform {
		return v, bad.Inputf("vectors need the design's own interleaver, not random ones")
	}
	c, err := sim.NewCodec(d, v.Decoder)
	if err != nil {
		return v, err
	}
	var (
		input, decoded = make([]codec.Bits, k), make([]codec.Bits, k)
		codeword       = make([]codec.Bits, n)
		noisy, llr     = make([]codec.Soft, n), make([]codec.Soft, n)
		link           = channel.New(channel.BPSK, channel.AWGN, n)
		random         rng.Vector
	)
	for batch := uint64(0); len(v.Frames) < frames; batch++ {
		random.Seed(rng.Key(seed, batch, 0))
		random.Bits(input)
		if check, _ := crc.Named(v.Decoder.CRC); check != nil {
			check.Attach(input)
		}
		c.Encode(codeword, input)
		lanes := make([]Frame, min(codec.Lanes, frames-len(v.Frames)))
		for lane := range lanes {
			at := ebn0[(len(v.Frames)+lane)%len(ebn0)]
			link.Transmit(noisy, codeword, at+settings.Offset(d), rng.Key(seed, batch, 1))
			lanes[lane] = Frame{EbN0: at, Input: bitsOf(input, lane),
				Codeword: bitsOf(codeword, lane), LLR: v.quantize(llr, noisy, lane)}
		}
		c.Decode(decoded, llr)
		for lane, frame := range lanes {
			frame.Decoded = bitsOf(decoded, lane)
			for i := range decoded {
				frame.BitErrors += int((decoded[i] ^ input[i]) >> lane & 1)
			}
			v.Frames = append(v.Frames, frame)
		}
	}
	return v, nil
}

// quantize returns a lane of noisy in whole steps, and writes just those values
// to dst, so that the decoder sees what the files hold.
func (v Vectors) quantize(dst, noisy []codec.Soft, lane int) []int {
	unit := v.LLRStep * codec.Unit
	largest := min(float64(int(1)<<(v.LLRBits-1)-1), math.Floor(codec.MaxLLR/unit))
	steps := make([]int, len(noisy))
	for i := range noisy {
		whole := min(max(math.Round(float64(noisy[i][lane])/unit), -largest), largest)
		steps[i], dst[i][lane] = int(whole), codec.LLR(whole*unit)
	}
	return steps
}

func bitsOf(batch []codec.Bits, lane int) string {
	text := make([]byte, len(batch))
	for i, bits := range batch {
		text[i] = '0' + byte(bits>>lane&1)
	}
	return string(text)
}

// Files returns the frames by file name, a frame a line. The .txt files are what
// encode and decode take and give, and their bits load with $readmemb; llr.hex
// has the LLRs in two's complement, for $readmemh.
func (v Vectors) Files() map[string][]byte {
	files := map[string][]byte{}
	line := func(name, text string) { files[name] = append(append(files[name], text...), '\n') }
	for _, frame := range v.Frames {
		values, words := make([]string, len(frame.LLR)), make([]string, len(frame.LLR))
		for i, steps := range frame.LLR {
			values[i] = strconv.FormatFloat(float64(steps)*v.LLRStep, 'f', -1, 64)
			words[i] = fmt.Sprintf("%0*x", (v.LLRBits+3)/4, steps&(1<<v.LLRBits-1))
		}
		line("input.txt", frame.Input)
		line("codeword.txt", frame.Codeword)
		line("llr.txt", strings.Join(values, " "))
		line("llr.hex", strings.Join(words, " "))
		line("decoded.txt", frame.Decoded)
	}
	return files
}
