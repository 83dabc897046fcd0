package export

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics"
)

// mostLanes bounds the size of the file; the decoders in use have up to 64.
const mostLanes = 256

// place is a position in the block, or a step between two, as bank*W + address.
type place struct{ Bank, Address int }

// adder steps an address through a window. Lanes whose addresses are always equal share one.
type adder struct {
	Start      int
	Increments []place // by layer
}

// lane is one of the decoders that work side by side.
type lane struct{ Adder, StartBank int }

// stream is a mask, for the port of the given name.
type stream struct {
	Port string
	Mask design.Mask
	// Sends holds, for each phase, a digit for each lane, lane 0 last.
	Sends []string
}

// laneGenerator is what the template of the generator for several lanes draws on.
type laneGenerator struct {
	generator
	W, Layers, Phases                              int
	BankBits, AddressBits, CounterBits, PhaseWidth int
	Adders                                         []adder
	Lanes                                          []lane
	Streams                                        []stream
}

// widthOf returns the bits of a counter from 0 to n-1.
func widthOf(n int) int { return max(bits.Len(uint(n-1)), 1) }

// writeLanes writes a generator for decoders that each take a window of W = K/lanes
// steps. It counts in the mixed radix of bank and address, so it never divides by W.
func writeLanes(serial generator) (File, error) {
	lanes, table := serial.Parallelism, serial.Table
	degrees := slices.DeleteFunc(metrics.Parallelism(table), func(n int) bool { return n > mostLanes })
	if !slices.Contains(degrees, lanes) {
		return File{}, bad.Inputf("the %s is not contention-free for %d lanes; up to %d, it is for %s",
			serial.Word(), lanes, mostLanes, formats.Join(degrees, ", "))
	}
	w := len(table) / lanes
	g := laneGenerator{generator: serial, W: w, Layers: min(serial.Q, w)}
	g.BankBits, g.AddressBits, g.CounterBits = widthOf(lanes), widthOf(w), widthOf(g.Layers)
	for t := range lanes {
		own := adder{Start: table[t*w] % w}
		for layer := range g.Layers {
			increment := serial.Increments[(t*w+layer)%serial.Q]
			own.Increments = append(own.Increments, place{increment / w, increment % w})
		}
		at := slices.IndexFunc(g.Adders, func(a adder) bool {
			return a.Start == own.Start && slices.Equal(a.Increments, own.Increments)
		})
		if at < 0 {
			at, g.Adders = len(g.Adders), append(g.Adders, own)
		}
		g.Lanes = append(g.Lanes, lane{Adder: at, StartBank: table[t*w] / w})
	}
	masked := serial.Whole && !serial.ofCouples() && serial.Turbo.RateMatching == nil
	if masked {
		g.addMasks()
	}
	file, err := render("lanes.v.tmpl", g)
	if !masked {
		file.Notes = []string{"The generator has no send ports: those are for a binary code punctured by masks alone."}
	}
	return file, err
}

// addMasks lays each mask out over the lanes, for the steps of one common period.
func (g *laneGenerator) addMasks() {
	masks := g.Turbo.Masks
	g.Streams = []stream{{Port: "send_x", Mask: masks.X}}
	for encoder := range 2 {
		for j, mask := range masks.Of(encoder) {
			g.Streams = append(g.Streams, stream{Port: fmt.Sprintf("send_parity%d_%d", encoder+1, j+1), Mask: mask})
		}
	}
	g.Phases = min(masks.Period(), g.W)
	g.PhaseWidth = widthOf(g.Phases)
	for i := range g.Streams {
		s := &g.Streams[i]
		for phase := range g.Phases {
			digits := make([]byte, len(g.Lanes))
			for t := range digits {
				digits[len(digits)-1-t] = s.Mask[(t*g.W+phase)%len(s.Mask)]
			}
			s.Sends = append(s.Sends, string(digits))
		}
	}
}
