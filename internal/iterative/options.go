// Package iterative holds what the decoders of all systems share: their
// defaults, the scaling of extrinsics, the stopping rules, and the verdict on
// whether a frame has passed its check.
package iterative

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/crc"
)

// Takes refuses each option that is set in o and is not among those that a
// decoder names, as JSON spells them. So no codec can ignore a new option.
func Takes(o codec.Options, decoder string, names ...string) error {
	o.Revision = 0
	for field, value := range reflect.ValueOf(o).Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !value.IsZero() && !slices.Contains(names, name) {
			flags := strings.NewReplacer("_", "-")
			return bad.Inputf("the decoder of %s has no option %s; it has %s",
				decoder, flags.Replace(name), flags.Replace(strings.Join(names, ", ")))
		}
	}
	return nil
}

// Defaults fills in what the decoders of turbo-like codes have in common, for a
// valid code and valid options.
func Defaults(d design.Turbo, o codec.Options, iterations int) (codec.Options, error) {
	o, err := DefaultsOfSize(d.K, o, iterations)
	if err == nil {
		o.Revision = revision(d, o)
	}
	return o, err
}

// DefaultsOfSize is Defaults for a code of k input bits whose decoder has one revision.
func DefaultsOfSize(k int, o codec.Options, iterations int) (codec.Options, error) {
	o.Revision = 0
	o.Algorithm = cmp.Or(o.Algorithm, codec.Fixed)
	o.Iterations = cmp.Or(o.Iterations, iterations)
	o.Stop = cmp.Or(o.Stop, codec.StopNone)
	if o.Scales != "" {
		scales, err := parseSchedule(o.Scales, 2*o.Iterations)
		if err != nil {
			return o, err
		}
		o.Scales = scales.String()
	} else if o.Algorithm == codec.LogMAP {
		o.Scale = cmp.Or(o.Scale, 1)
	}
	if NeedsCRC(o) {
		o.CRC = cmp.Or(o.CRC, "24a")
	}
	o.CRC = crc.Canonical(o.CRC)
	if check := CRCOf(o); check != nil && check.Width >= k {
		return o, bad.Inputf("CRC %s takes %d of the K=%d bits and leaves none for data; use a shorter one, such as 8",
			o.CRC, check.Width, k)
	}
	return o, nil
}

// NeedsCRC reports whether a turbo-like decoder cannot work without a CRC.
func NeedsCRC(o codec.Options) bool { return o.Stop == codec.StopCRC || o.List > 0 }

// CRCOf returns the CRC of valid options, or nil if they have none.
func CRCOf(o codec.Options) *crc.CRC {
	check, _ := crc.Named(o.CRC)
	return check
}

// revision returns codec.Options.Revision. Revision 0 lets every word with a
// right CRC pass, which gives other counts only where Unfounded words occur.
func revision(d design.Turbo, o codec.Options) int {
	// Each systematic bit halves the chance that a random frame is decided as zeros.
	const enoughSystematic = 16
	check := CRCOf(o)
	if check == nil {
		return 0
	}
	systematic := map[int]bool{}
	for _, bit := range d.Sent() {
		if bit < d.K && len(systematic) < enoughSystematic {
			systematic[bit] = true
		}
	}
	zerosPass := check.Failed(make([]codec.Bits, d.K)) == 0
	if o.OSD > 0 || o.List > 0 || zerosPass && len(systematic) < enoughSystematic {
		return 1
	}
	return 0
}

// LLRStep returns the default value of the lowest bit of a fixed-point LLR of the
// given width, or of the decoder's own width if that is 0.
//
// Low rates have small LLRs, and high rates large ones. A narrow word must still
// reach about 8, or 16 at a high rate.
func LLRStep(d design.Design, width int) float64 {
	steps := 16
	if k, n := d.Size(); 2*k >= n {
		steps = 8
	}
	if width != 0 {
		steps = max(steps*min(1<<width, 256)/256, 1)
	}
	return 1 / float64(steps)
}
