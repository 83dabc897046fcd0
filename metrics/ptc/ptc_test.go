package ptc

import (
	"context"
	"errors"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/path"

	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func arp(r *rand.Rand, k, q int) design.Interleaver {
	il := design.Interleaver{P: 1 + r.IntN(k)}
	for arith.GCD(il.P, k) != 1 {
		il.P++
	}
	for layer, class := range r.Perm(q) {
		il.S = append(il.S, class+q*r.IntN(k/q)-il.P*layer)
	}
	return il
}

func code(r *rand.Rand, k, q int, y design.Mask, p design.Precoder) design.Precoded {
	p.Interleaver = arp(r, k, q)
	return design.Precoded{Precoder: p, Turbo: design.Turbo{K: k, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: arp(r, k, q), Masks: design.Masks{X: "1", Parity: []design.Mask{y}}}}
}

// bruteForce returns the whole spectrum of a code of at most 128 sent bits.
func bruteForce(d design.Precoded) []dmin.Term {
	k, n := d.Size()
	encoder, _ := precoded.NewEncoder(d)
	rows := make([][2]uint64, k)
	for i := range rows {
		data, word := make([]byte, k), make([]byte, n)
		data[i] = 1
		encoder.Encode(word, data)
		for at, bit := range word {
			rows[i][at/64] |= uint64(bit) << (at % 64)
		}
	}
	terms := make([]dmin.Term, n+1)
	var word [2]uint64
	for i := uint(1); i < 1<<k; i++ {
		row := rows[bits.TrailingZeros(i)]
		word = [2]uint64{word[0] ^ row[0], word[1] ^ row[1]}
		weight := bits.OnesCount64(word[0]) + bits.OnesCount64(word[1])
		t := &terms[weight]
		*t = dmin.Term{Weight: weight, Multiplicity: t.Multiplicity + 1, InformationWeight: t.InformationWeight + int64(bits.OnesCount(i^i>>1)), Exact: true}
	}
	return slices.DeleteFunc(terms, func(t dmin.Term) bool { return !t.Exact })
}

func TestExactAgreesWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	precoders := []design.Precoder{
		{Rho: 1, Phi: 0.1}, {Rho: 0.2, Phi: 1}, {Rho: 0.6, Phi: 0.3}, {Rho: 1, Phi: 0.19, Grid: 4}, {Rho: 0.25, Phi: 1, Grid: 4}, {Rho: 1}, {Rho: 1, Phi: 0.4},
	}
	proven := 0
	for trial := range 70 {
		d := code(r, 16, 4, []design.Mask{"1", "10", "1101", "1000"}[r.IntN(4)], precoders[trial%len(precoders)])
		switch r.IntN(6) {
		case 0:
			d.Turbo.Termination = design.Tails
		case 1:
			d.Turbo.Masks.X = "0111"
		case 2:
			d.Precoder.Interleaver = design.Interleaver{Table: r.Perm(d.Turbo.K)}
		}
		want := bruteForce(d)[:3]
		got, err := Exact(t.Context(), d, dmin.Options{Terms: 3, Workers: 1})
		switch {
		case got.Lower > want[0].Weight || got.Upper < want[0].Weight, err != nil && !errors.Is(err, dmin.ErrBeyondReach):
			t.Fatalf("%+v: got %+v, %v; want %v", d, got, err, want)
		case err == nil && got.Upper > 0:
			if proven++; !got.Proven() || !slices.Equal(got.Spectrum, want) {
				t.Fatalf("%+v: got %+v, want %v", d, got, want)
			}
		}
	}
	if proven < 55 {
		t.Errorf("only %d codes were proven", proven)
	}
}

func TestImpulsesFindProvenDistances(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, p := range []design.Precoder{{Rho: 1, Phi: 0.04}, {Rho: 0.11, Phi: 1}, {Rho: 0.5, Phi: 0.1}, {Rho: 1, Phi: 0.1, Grid: 8}} {
		d := code(r, 128, 8, "1000", p)
		want, err := Exact(t.Context(), d, dmin.Options{})
		if err != nil {
			t.Fatal(err)
		}
		j, _ := newJob(d, dmin.Options{})
		for range 2 { // The first round sets the scale.
			if err := j.impulses(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := j.result(nil); err != nil || got.Upper != want.Upper {
			t.Errorf("%+v: impulses find %d, %v; the distance is %d", p, got.Upper, err, want.Upper)
		}
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	d := code(rand.New(rand.NewPCG(3, 3)), 264, 8, "10000000", design.Precoder{Rho: 1, Phi: 0.04})
	one, err := Estimate(t.Context(), d, dmin.Options{Workers: 1, Terms: 2})
	if three, _ := Estimate(t.Context(), d, dmin.Options{Workers: 3, Terms: 2}); err != nil || !reflect.DeepEqual(one, three) {
		t.Errorf("got %+v and %+v, %v", one, three, err)
	}
}

func TestProofResumes(t *testing.T) {
	d := code(rand.New(rand.NewPCG(4, 4)), 96, 8, "10", design.Precoder{Rho: 1, Phi: 0.05})
	want, err := Exact(t.Context(), d, dmin.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// Stop a proof in the middle of its last pass.
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var saved []byte
	j, _ := newJob(d, dmin.Options{Workers: 1, Checkpoint: func(state []byte) error { saved = state; return nil }, Progress: func(p dmin.Progress) {
		if p.Limit == want.Upper && p.Done == 5 {
			cancel()
		}
	}})
	if err := errors.Join(j.climb(ctx, 1), j.prove(ctx)); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	got, err := Exact(t.Context(), d, dmin.Options{Resume: saved})
	if got.UpperMethod = want.UpperMethod; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	d.Precoder.Phi = 0.1
	if _, err := Exact(t.Context(), d, dmin.Options{Resume: saved}); !errors.Is(err, dmin.ErrState) {
		t.Errorf("another design takes the checkpoint: %v", err)
	}
}

func TestWeightRefusesBadWitnesses(t *testing.T) {
	d := code(rand.New(rand.NewPCG(5, 5)), 16, 4, "1", design.Precoder{Rho: 1, Phi: 1})
	for _, witness := range [][]int{nil, {1, 1}, {16}, {-1}} {
		if _, err := Weight(d, witness); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%v: got %v", witness, err)
		}
	}
}

func TestEffectiveGirthAgreesWithShortestPaths(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	seen := map[int]bool{}
	for range 20 {
		d := code(r, 303, 3, "1", design.Precoder{Rho: 1})
		pi1, pi12 := d.Orders()
		graph := multi.NewUndirectedGraph()
		var lines []multi.Line
		for _, order := range [][]int{slices.Sorted(slices.Values(pi1)), pi1, pi12} {
			for i, v := range order {
				lines = append(lines, multi.Line{F: multi.Node(v), T: multi.Node(order[(i+1)%len(order)]), UID: int64(len(lines))})
				graph.SetLine(lines[len(lines)-1])
			}
		}
		// The shortest cycle through an edge is the way round it. By symmetry,
		// three edges of each order will do.
		want := len(pi1)
		for i, line := range lines {
			if i%len(pi1) < 3 {
				graph.RemoveLine(line.F.ID(), line.T.ID(), line.UID)
				want = min(want, 1+int(path.DijkstraFrom(line.F, graph).WeightTo(line.T.ID())))
				graph.SetLine(line)
			}
		}
		if g := GeometryOf(d); g.EffectiveGirth != want {
			t.Fatalf("%+v: got %+v, want %d", d, g, want)
		}
		seen[want] = true
	}
	if len(seen) < 3 {
		t.Errorf("only the girths %v occurred", seen)
	}
}
