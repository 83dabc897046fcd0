package impulse

import (
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/precoded"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// PrecodedTrials returns some seconds of trials on the data of a precoded code.
// They are single impulses, and then pairs that are likely to share an event in
// one of the three orders.
func PrecodedTrials(d design.Precoded) (trials []Trial) {
	const shortest = 1500 // shorter blocks get no more trials than this one
	k := d.Turbo.K
	budget := max(budgetBits/max(k, shortest), kernel.Lanes)
	pi1, pi12 := d.Orders()
	natural := slices.Sorted(slices.Values(pi1))
	for _, at := range spread(natural, budget) {
		trials = append(trials, Trial{int32(at)})
	}
	addPairs := func(gap int, orders ...[]int) {
		for _, order := range orders {
			for i, at := range order {
				trials = append(trials, Trial{int32(at), int32(order[(i+gap)%k])})
			}
		}
	}
	// Two ones close an event when they are a multiple of the period apart.
	period := trellis.New(d.Turbo.Component.Feedback, nil).Period()
	for gap := 1; gap <= 2*period && len(trials) < budget; gap++ {
		addPairs(gap*period, pi1, pi12)
		addPairs(gap, pi1, pi12, natural)
	}
	return trials[:min(len(trials), budget)]
}

// PrecodedDecoder runs trials on the three-decoder receiver of a precoded code.
// It is not safe for concurrent use.
type PrecodedDecoder struct {
	receiver *precoded.Receiver
	roles    []design.Role
	toInner  []int // from a position of the precoder's output to that of encoder 1
	data     []uint16
	// decisions are on the precoder's output.
	decisions
}

// NewPrecodedDecoder returns a decoder for codewords of about the given weight.
func NewPrecodedDecoder(d design.Precoded, weight int) *PrecodedDecoder {
	k, n := d.Size()
	r := precoded.NewReceiver(d, false)
	r.MaxLog()
	// A codeword's bits together must stay below the clip, which an impulse passes.
	unit := max(int(r.Clip)/max(weight, 4), 2)
	r.Load(slices.Repeat([]codec.Soft{kernel.Splat(int16(unit * codec.Unit / int(r.Unit)))}, n))
	return &PrecodedDecoder{
		receiver:  r,
		roles:     d.Precoder.Roles(k),
		toInner:   design.Inverse(d.Precoder.Interleaver.Permutation(k)),
		data:      make([]uint16, k),
		decisions: newDecisions(k),
	}
}

// Run decodes up to kernel.Lanes trials at once. It passes visit each decision of
// the three decoders, as the inner code's input ones in a slice that is only lent.
func (dec *PrecodedDecoder) Run(trials []Trial, visit func(ones []int32)) {
	const decoders = 3 // both components, then the precoder
	r := dec.receiver
	defer force(trials, -2*r.Clip, func(one int32) *kernel.Vector { return &r.Data[one] })()
	r.Restart()
	r.Accumulate(dec.data)
	dec.restart()
	for iteration := 0; iteration < iterations && dec.going(decoders); iteration++ {
		for decoder := range decoders {
			if decoder < 2 {
				r.Component(decoder, scaling(iteration), kernel.AllLanes, dec.latest)
			} else {
				r.Accumulate(dec.data)
				precoded.Apply(dec.latest, dec.data, dec.roles)
			}
			dec.visitChanged(func(ones []int32) {
				for i, one := range ones {
					ones[i] = int32(dec.toInner[one])
				}
				visit(ones)
			})
		}
	}
}
