package export

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// model is the decoder as docs/files.md describes it to a hardware designer, in
// plain integers. It shares no code with package turbo.
type model struct {
	design.Layout
	*trellis.Trellis
	mother []int // the LLR of each bit of the mother code
}

type costs [trellis.MaxStates]int

const unreachable = 1 << 40

func filled(v int) (m costs) {
	for s := range m {
		m[s] = v
	}
	return m
}

// parityCost is the sum of the LLRs of a branch's parity ones.
func (m model) parityCost(encoder, t, s, u int) (cost int) {
	for j := range m.Parities {
		cost += int(m.Trellis.Parity[s][u]>>j&1) * m.mother[m.Layout.Parity(encoder, j, t)]
	}
	return cost
}

func (m model) step(from costs, encoder, t, input int, forward bool) costs {
	to := filled(unreachable)
	for s := range m.States {
		for u := range 2 {
			next, cost := m.Next[s][u], u*input+m.parityCost(encoder, t, s, u)
			switch {
			case forward:
				to[next] = min(to[next], from[s]+cost)
			case t < m.K || u == int(m.Trellis.Tail[s]):
				to[s] = min(to[s], from[next]+cost)
			}
		}
	}
	return to
}

func (m model) edges(encoder int, input func(t int) int) (alpha, beta costs) {
	if m.Layout.Tail > 0 {
		alpha = filled(m.Memory * (32767 / (2*m.Memory + 8)))
		alpha[0] = 0
		for t := m.K + m.Layout.Tail - 1; t >= m.K; t-- {
			beta = m.step(beta, encoder, t, m.mother[m.TailInput(encoder, t-m.K)], false)
		}
		return alpha, beta
	}
	for i := range 32 {
		before, after := (2*m.K-32+i)%m.K, (31-i)%m.K
		alpha, beta = m.step(alpha, encoder, before, input(before), true), m.step(beta, encoder, after, input(after), false)
	}
	return alpha, beta
}

// cutPass is a pass with sub-blocks and windows. It returns the metrics before and after each
// step. Kept holds those with which the pass before reached each time, and is brought up to date.
func (m model) cutPass(encoder int, o codec.Options, input func(t int) int, kept *[2][]costs) (alpha, beta []costs) {
	length, tails := m.K/max(o.Parallelism, 1), m.Layout.Tail > 0
	first, last := m.edges(encoder, input)
	alpha, beta = make([]costs, m.K), make([]costs, m.K)
	reached := [2][]costs{make([]costs, m.K), make([]costs, m.K)}
	var now costs
	for t := range m.K {
		if t%length == 0 {
			from := t - o.Training
			switch {
			case tails && from <= 0:
				now, from = first, 0
			case o.Training > 0:
				now = costs{}
			default:
				now = kept[0][t]
			}
			for ; from < t; from++ {
				now = m.step(now, encoder, (from+m.K)%m.K, input((from+m.K)%m.K), true)
			}
		}
		alpha[t], now = now, m.step(now, encoder, t, input(t), true)
		reached[0][(t+1)%m.K] = now
	}
	for t := m.K; t > 0; t-- {
		if t%length%cmp.Or(o.Window, length) == 0 {
			from := t + o.Training
			switch {
			case tails && from >= m.K:
				now, from = last, m.K
			case o.Training > 0:
				now = costs{}
			default:
				now = kept[1][t%m.K]
			}
			for from--; from >= t; from-- {
				now = m.step(now, encoder, from%m.K, input(from%m.K), false)
			}
		}
		beta[t-1], now = now, m.step(now, encoder, t-1, input(t-1), false)
		reached[1][t-1] = now
	}
	*kept = reached
	return alpha, beta
}

func modelDecode(d design.Turbo, o codec.Options, llr []int) string {
	saturate := func(v, bits int) int { return min(max(v, 1-1<<(bits-1)), 1<<(bits-1)-1) }
	m := model{d.Layout(), trellis.New(d.Component.Feedback, d.Component.Feedforward), make([]int, d.Layout().Len())}
	for i, bit := range d.Sent() {
		m.mother[bit] += llr[i]
	}
	for i, v := range m.mother {
		m.mother[i] = saturate(v, o.LLRBits)
	}
	order := [2][]int{design.Interleaver{P: 1, S: []int{0}}.Permutation(d.K), d.Permutation()}
	prior, decided := make([]int, d.K), make([]byte, d.K)
	var kept [2][2][]costs
	for e := range kept {
		kept[e] = [2][]costs{make([]costs, d.K), make([]costs, d.K)}
	}
	for iteration := range o.Iterations {
		factor := 22937
		switch {
		case o.Scale != 0:
			factor = (int(math.Round(32768*o.Scale)) - 1) | 1
		case iteration == o.Iterations-1:
			factor = 32767
		case iteration == 0:
			factor = 19661
		}
		for e := range 2 {
			input := func(t int) int { return m.mother[order[e][t]] + prior[order[e][t]] }
			if iteration == 0 && o.Window+o.Parallelism+o.Training == 0 && !o.EqualStart {
				kept[e][0][0], kept[e][1][0] = m.edges(e, input)
			}
			alpha, beta := m.cutPass(e, o, input, &kept[e])
			for t := range d.K {
				best := [2]int{2 * unreachable, 2 * unreachable}
				for s := range m.States {
					for u := range 2 {
						best[u] = min(best[u], alpha[t][s]+m.parityCost(e, t, s, u)+beta[t][m.Next[s][u]])
					}
				}
				extrinsic, bit := best[1]-best[0], order[e][t]
				if decided[bit] = '0'; input(t)+extrinsic < 0 {
					decided[bit] = '1'
				}
				prior[bit] = saturate((extrinsic*factor+1<<14)>>15, o.ExtrinsicBits)
			}
		}
	}
	return string(decided)
}

func TestVectorsMatchTheDocumentedArithmetic(t *testing.T) {
	short := lookup(t, "r1-167414:32:1/3").(design.Turbo)
	short.K, short.Interleaver = 24, design.Interleaver{P: 7, S: []int{0}}
	designs := []design.Design{short, sources(t)[4].Design}
	for _, name := range []string{"r1-167413:6:48:2/3", "r1-167414:96:1/5b", "r1-167414:32:1/12", "lte:40", "lte:104:2/3", "lte:40:1/8"} {
		designs = append(designs, lookup(t, name))
	}
	for _, d := range designs {
		for _, options := range []codec.Options{
			{}, {LLRBits: 5, ExtrinsicBits: 6, LLRStep: 0.25, Iterations: 3, Scale: 0.75},
			{EqualStart: true, Iterations: 2},
			{Window: 16}, {Parallelism: 2}, {Window: 9, Parallelism: 2, Iterations: 4}, {Training: 5, Iterations: 3},
			{Window: 8, Training: 16, Iterations: 4}, {Window: 11, Parallelism: 2, Training: 20, Iterations: 4},
		} {
			v, err := NewVectors(d, options, 20, append(Ladder(d), -4), 1)
			if err != nil {
				t.Fatal(err)
			}
			encoder, _ := turbo.NewEncoder(d.(design.Turbo))
			failed := 0
			for i, frame := range v.Frames {
				input, codeword := []byte(frame.Input), make([]byte, len(frame.Codeword))
				for j := range input {
					input[j] -= '0'
				}
				if encoder.Encode(codeword, input); formats.Join(codeword, "") != frame.Codeword {
					t.Errorf("%s: frame %d has a wrong codeword", d.ID(), i)
				}
				if got := modelDecode(d.(design.Turbo), v.Decoder, frame.LLR); got != frame.Decoded {
					t.Errorf("%s %+v: frame %d is decoded as\n%s, by the model as\n%s", d.ID(), options, i, frame.Decoded, got)
					break
				}
				if frame.BitErrors > 0 {
					failed++
				}
			}
			if len(v.Frames) != 20 || failed == 0 || failed == 20 {
				t.Errorf("%s: %d of %d frames fail; vectors need both kinds", d.ID(), failed, len(v.Frames))
			}
		}
	}
}

func TestIcarusLoadsTheVectors(t *testing.T) {
	d := lookup(t, "lte:40")
	v, err := NewVectors(d, codec.Options{LLRBits: 6}, 2, []float64{1}, 7)
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for name, content := range v.Files() {
		write(t, folder, name, string(content))
	}
	write(t, folder, "load.v", `module load;
reg [0:39] input_bits [0:1];
reg signed [5:0] llr [0:2*132-1];
integer i;
initial begin
	$readmemb("input.txt", input_bits);
	$readmemh("llr.hex", llr);
	for (i = 0; i < 40; i = i + 1) $write("%b", input_bits[1][i]);
	$display;
	for (i = 0; i < 132; i = i + 1) $write("%0d ", llr[132 + i]);
	$display;
end
endmodule`)
	tooltest.Run(t, folder, "iverilog", "-o", "load", "load.v")
	expectLines(t, tooltest.Run(t, folder, "vvp", "load"), v.Frames[1].Input, formats.Join(v.Frames[1].LLR, " "))
	if slices.Min(v.Frames[1].LLR) >= 0 || !strings.HasPrefix(string(v.Files()["llr.txt"]), fmt.Sprint(float64(v.Frames[0].LLR[0])*v.LLRStep, " ")) {
		t.Errorf("the LLRs are %v, written as %s", v.Frames[0].LLR, v.Files()["llr.txt"])
	}
}

func TestVectorRefusals(t *testing.T) {
	d := lookup(t, "lte:40")
	for frames, options := range map[int]codec.Options{0: {}, 1 << 30: {}, 1: {LLRStep: 0.3}, 2: {Stop: codec.StopGenie}} {
		if _, err := NewVectors(d, options, frames, Ladder(d), 1); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%d frames with %+v: error %v", frames, options, err)
		}
	}
}
