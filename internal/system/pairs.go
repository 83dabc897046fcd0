package system

import (
	"context"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rare"
)

// Pairs lists the pairs of d's events that nearly make a codeword. Only plain and shortened turbo codes have them.
func Pairs(ctx context.Context, d design.Design, events []rare.Pattern) ([]rare.Pattern, error) {
	if t, plain := Turbo(d, Plain); plain {
		return rare.Pairs(ctx, t, events)
	}
	short, ok := As[design.Shortened](d)
	if !ok {
		return nil, nil
	}
	// The known bits spoil the symmetry by which pairs are found, so they are sought in the long code.
	events, err := Of(short.Turbo).Events(ctx)
	if err != nil {
		return nil, err
	}
	pairs, err := rare.Pairs(ctx, short.Turbo, events)
	return shortenedCode{short}.surviving(pairs), err
}
