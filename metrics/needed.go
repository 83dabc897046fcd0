package metrics

import (
	"strconv"
	"strings"
)

// Needed is the Eb/N0 at which a design meets a block error rate, as measured on noise
// that had no part in choosing the design. It is an estimate.
type Needed struct {
	BLER float64 `json:"bler"`
	// EbN0 is in dB, and Low and High are its 95% interval.
	EbN0 float64 `json:"ebn0_db"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// Method is counted, or splitting for an estimate of rare events.
	Method string `json:"method"`
	// Link describes the modulation, channel and decoder. It is empty for the default ones.
	Link string `json:"link,omitempty"`
}

// Known reports whether there is a figure.
func (n Needed) Known() bool { return n.BLER > 0 }

// Target writes the BLER as names do, such as 1e-6.
func (n Needed) Target() string {
	return strings.Replace(strconv.FormatFloat(n.BLER, 'e', -1, 64), "e-0", "e-", 1)
}

// mergeNeeded keeps the later figure, unless the earlier answers the same question more closely,
// or alone is for the default link, by which designs are listed and named.
func mergeNeeded(earlier, later Needed) Needed {
	same := earlier.BLER == later.BLER && earlier.Link == later.Link
	usual := earlier.Known() && earlier.Link == "" && later.Link != ""
	if !later.Known() || usual || same && earlier.High-earlier.Low < later.High-later.Low {
		return earlier
	}
	return later
}
