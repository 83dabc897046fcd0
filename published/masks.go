package published

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/system"
)

// Family groups the published masks by the blocks they were made for.
type Family string

const (
	// ShortBlocks is for K up to a few hundred. Down to rate 1/5 these masks
	// send every systematic bit.
	ShortBlocks Family = "short"
	// LongBlocks is for longer blocks, and punctures systematic bits too.
	LongBlocks Family = "long"
)

// Pattern is a published set of masks for design.StandardComponent.
type Pattern struct {
	Family Family
	// Compatible says that the pattern was published as a member of nested
	// masks that share an interleaver, and not for its rate alone.
	Compatible bool
	Rate       design.Rate
	Masks      design.Masks
	// Name is the first published code that uses it.
	Name string
}

// Patterns lists the masks of R1-167413 and R1-167414. Masks stand once for
// each Family and value of Compatible under which they were published.
func Patterns() []Pattern {
	var patterns []Pattern
	add := func(codes []Code, allCompatible bool) {
		for _, code := range codes {
			d, _ := system.Turbo(code.Design, system.Plain) // as all of these tables are
			p := Pattern{ShortBlocks, allCompatible || code.Section == "7.2", code.Rate, d.Masks, code.Name}
			if d.K > 1000 {
				p.Family = LongBlocks
			}
			if !slices.ContainsFunc(patterns, p.same) {
				patterns = append(patterns, p)
			}
		}
	}
	add(table167413(), false)
	add(table167414(), true)
	return patterns
}

func (p Pattern) same(q Pattern) bool {
	return p.Family == q.Family && p.Compatible == q.Compatible && p.Masks.X == q.Masks.X &&
		slices.Equal(p.Masks.Parity, q.Masks.Parity)
}
