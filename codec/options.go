package codec

import (
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/crc"
)

// Algorithm names the arithmetic of a decoder.
type Algorithm string

const (
	// Fixed is Max-Log-MAP on 16-bit integers, a frame to a vector lane.
	Fixed Algorithm = "fixed"
	// MaxLog is Max-Log-MAP in floating point.
	MaxLog Algorithm = "maxlog"
	// LogMAP is Log-MAP in floating point.
	LogMAP Algorithm = "logmap"
)

// Stop names a rule that ends the iterations of a frame early.
type Stop string

const (
	// StopNone runs every iteration.
	StopNone Stop = "none"
	// StopAgreement stops when the component decoders decide every bit alike,
	// and for a turbo code firmly.
	StopAgreement Stop = "agreement"
	// StopCRC stops when the decisions pass the CRC.
	StopCRC Stop = "crc"
	// StopGenie stops when the decisions equal the sent bits. No receiver can
	// do that, so its error rates are optimistic.
	StopGenie Stop = "genie"
)

// Limits beyond which Validate refuses Options.
const (
	maxIterations = 1000
	maxOSDOrder   = 3
	maxList       = 1024
)

// Options chooses a decoder. A zero field asks for the code's own default, and
// a codec refuses an option that it does not have.
type Options struct {
	Algorithm Algorithm `json:"decoder,omitempty"`
	// Iterations is the greatest number of full iterations.
	Iterations int `json:"iterations,omitempty"`
	// Scale, in (0, 1], multiplies the extrinsics of every iteration.
	Scale float64 `json:"scale,omitempty"`
	// Scales replaces Scale by a factor for each half-iteration, as in
	// "0.6,0.75x9,1". The last one holds to the end.
	Scales string `json:"scales,omitempty"`
	Stop   Stop   `json:"stop,omitempty"`
	// CRC names the check that ends the k input bits: 24a, 24b, 16 or 8 of
	// TS 36.212, 32 or cdma16.
	CRC string `json:"crc,omitempty"`

	// LLRBits and ExtrinsicBits are the widths, sign included, to which Fixed
	// saturates channel LLRs and extrinsics. LLRStep is the value of their
	// lowest bit, from 1/128 to 4.
	LLRBits       int     `json:"llr_bits,omitempty"`
	ExtrinsicBits int     `json:"extrinsic_bits,omitempty"`
	LLRStep       float64 `json:"llr_step,omitempty"`

	// Parallelism cuts the block into that many equal sub-blocks, which Fixed
	// decodes as if at the same time, each in windows of Window steps. At a cut,
	// a recursion starts from Training steps over its neighbours, or if that is 0
	// from the metrics that they had there in the iteration before.
	Window      int `json:"window,omitempty"`
	Parallelism int `json:"parallelism,omitempty"`
	Training    int `json:"training,omitempty"`
	// EqualStart begins the first iteration of a tail-biting block from equal metrics, as
	// R1-167413 does. Otherwise it trains around the circle, as R1-167414 does.
	EqualStart bool `json:"equal_start,omitempty"`

	// OSD is the order of ordered-statistics decoding after each iteration.
	OSD int `json:"osd,omitempty"`
	// List is the number of trellis paths tried against the CRC.
	List int `json:"list,omitempty"`

	// Uniform replaces the interleavers of a precoded code by new random ones
	// for each batch, which measures the mean over all interleavers.
	Uniform bool `json:"uniform,omitempty"`

	// Revision is no choice: each codec's Defaults sets it. It rises for just
	// those decoders whose counts a correction has changed, so that results of
	// different revisions are never added up.
	Revision int `json:"revision,omitempty"`
}

// Validate checks what holds for every code.
func (o Options) Validate() error {
	switch o.Algorithm {
	case "", Fixed, MaxLog, LogMAP:
	default:
		return bad.Inputf("decoder %q is unknown; use %s, %s or %s", o.Algorithm, Fixed, MaxLog, LogMAP)
	}
	switch o.Stop {
	case "", StopNone, StopAgreement, StopCRC, StopGenie:
	default:
		return bad.Inputf("stopping rule %q is unknown; use %s, %s, %s or %s", o.Stop, StopNone, StopAgreement, StopCRC,
			StopGenie)
	}
	if o.CRC != "" {
		if _, err := crc.Named(o.CRC); err != nil {
			return err
		}
	}
	switch {
	case o.Iterations < 0 || o.Iterations > maxIterations:
		return bad.Inputf("%d iterations are out of range; use 1 to %d", o.Iterations, maxIterations)
	case !(o.Scale >= 0 && o.Scale <= 1):
		return bad.Inputf("extrinsic scale %v is out of range; it must lie above 0 and be at most 1", o.Scale)
	case o.Scale != 0 && o.Scales != "":
		return bad.Inputf("give one scale or a list of scales, not both")
	case o.LLRBits != 0 && (o.LLRBits < 2 || o.LLRBits > 16):
		return bad.Inputf("an LLR width of %d bits is out of range; use 2 to 16, sign included", o.LLRBits)
	case o.ExtrinsicBits != 0 && (o.ExtrinsicBits < 2 || o.ExtrinsicBits > 16):
		return bad.Inputf("an extrinsic width of %d bits is out of range; use 2 to 16, sign included", o.ExtrinsicBits)
	case o.LLRStep != 0 && !(o.LLRStep >= 2.0/Unit && o.LLRStep <= 4):
		return bad.Inputf("LLR step %v is out of range; use 1/128 = 0.0078125 to 4", o.LLRStep)
	case o.Window < 0 || o.Parallelism < 0 || o.Training < 0:
		return bad.Inputf("window %d, parallelism %d and training %d are counts; none may be negative",
			o.Window, o.Parallelism, o.Training)
	case o.EqualStart && o.Training > 0:
		return bad.Inputf("an equal start and training exclude each other; choose one")
	case o.OSD < 0 || o.OSD > maxOSDOrder:
		return bad.Inputf("OSD order %d is out of range; use 1 to %d", o.OSD, maxOSDOrder)
	case o.List < 0 || o.List > maxList:
		return bad.Inputf("a list of %d paths is out of range; use 1 to %d", o.List, maxList)
	case o.OSD > 0 && o.List > 0:
		return bad.Inputf("OSD and list decoding exclude each other; choose one")
	}
	return nil
}
