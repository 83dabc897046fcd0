package design

import "github.com/arpsearch/arpsearch/internal/bad"

// Termination says how the encoders begin and end a block.
type Termination string

const (
	// TailBiting starts each encoder in the state in which it will end.
	TailBiting Termination = "tailbiting"
	// Tails starts each encoder in state 0 and drives it back there in m more
	// steps. Each of those sends its input and every parity stream that the
	// encoder sends at all, unpunctured: 12 bits for the LTE code.
	Tails Termination = "tails"
	// TailsCCSDS takes the steps of Tails in both encoders at once, and the masks
	// run on through them. Encoder 2's inputs are not sent (CCSDS 131.0-B-2).
	TailsCCSDS Termination = "ccsds"
	// TailsCDMA2000 is Tails with each step filled up to 1/rate bits: by sending
	// its input twice, and then its last parity bit too.
	TailsCDMA2000 Termination = "cdma2000"
)

// HasTails reports whether the encoders start and end in state 0.
func (t Termination) HasTails() bool { return t == Tails || t == TailsCCSDS || t == TailsCDMA2000 }

// appendTails appends the bits of the mother code that the tail steps send.
func (t Turbo) appendTails(sent []int) []int {
	l := t.Layout()
	if t.Termination == TailsCCSDS {
		for step := range l.Tail {
			if t.Masks.X.Sends(t.K + step) {
				sent = append(sent, l.TailInput(0, step))
			}
			sent = t.appendParities(sent, t.K+step, nil)
		}
		return sent
	}
	for encoder := range 2 {
		repeats := t.tailRepeats(encoder)
		for step := range l.Tail {
			sent = append(sent, l.TailInput(encoder, step))
			if repeats >= 1 {
				sent = append(sent, l.TailInput(encoder, step))
			}
			for stream, mask := range t.Masks.Of(encoder) {
				if mask.Ones() > 0 {
					sent = append(sent, l.Parity(encoder, stream, t.K+step))
				}
			}
			if repeats == 2 {
				sent = append(sent, sent[len(sent)-1])
			}
		}
	}
	return sent
}

// tailRepeats returns how many bits each tail step of an encoder sends twice.
func (t Turbo) tailRepeats(encoder int) int {
	if t.Termination != TailsCDMA2000 {
		return 0
	}
	distinct := 1
	for _, mask := range t.Masks.Of(encoder) {
		distinct += min(mask.Ones(), 1)
	}
	return t.Masks.Rate().Den - distinct
}

// validateTails checks what the standards' tails ask of valid masks.
func (t Turbo) validateTails() error {
	if t.Termination != TailsCCSDS && t.Termination != TailsCDMA2000 {
		return nil
	}
	if t.RateMatching != nil {
		return bad.Inputf("termination %s takes no rate matching; use termination %s", t.Termination, Tails)
	}
	if t.Termination == TailsCCSDS {
		return nil
	}
	rate := t.Masks.Rate()
	for encoder := range 2 {
		repeats := t.tailRepeats(encoder)
		sendsParity := rate.Den-repeats > 1
		if rate.Num != 1 || repeats < 0 || repeats > 2 || !sendsParity {
			return bad.Inputf("termination %s fills each tail step to 1/rate bits from its input and parities, "+
				"with at most two repeats; masks of rate %v do not allow that, so use termination %s",
				t.Termination, rate, Tails)
		}
	}
	return nil
}
