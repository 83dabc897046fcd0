package design

import (
	"encoding/json"
	"slices"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// SystemShortened is the system of a Shortened.
const SystemShortened System = "shortened"

// Shortened is a turbo code of which some input bits are always 0, and are not
// sent. It serves a block length that suits no ARP, such as a prime, and its
// distance is at least that of the turbo code.
type Shortened struct {
	// Turbo has K input bits, the known ones included.
	Turbo Turbo
	// Known is the number of inputs that are 0. They are spread evenly over the S
	// positions that mask X sends: those of rank floor(j*S/Known), for j from 0.
	Known int
	// Filler makes them the filler bits of TS 36.212 instead: they open the block, and
	// encoder 1's parities at their times, which are 0 too, are not sent either.
	// The N of the turbo code's rate matching counts those unsent bits.
	Filler bool
}

func (Shortened) sealed() {}

// System returns SystemShortened.
func (Shortened) System() System { return SystemShortened }

// Size returns that of the turbo code, less the known bits.
func (s Shortened) Size() (k, n int) {
	k, n = s.Turbo.Size()
	if s.Filler {
		return k - s.Known, n - len(s.Unsent())
	}
	return k - s.Known, n - s.Known
}

// Zeros returns the positions of the known bits in the turbo code's input, in rising
// order. The information bits fill the other positions, in order.
func (s Shortened) Zeros() []int {
	sent, zeros := s.systematic(), make([]int, s.Known)
	for j := range zeros {
		zeros[j] = sent[j*len(sent)/s.Known]
		if s.Filler {
			zeros[j] = j
		}
	}
	return zeros
}

// Unsent returns the places in Turbo.Sent of the bits that are known to be 0, in rising order.
func (s Shortened) Unsent() (places []int) {
	l := s.Turbo.Layout()
	known := make([]bool, l.Len())
	for _, zero := range s.Zeros() {
		known[zero] = true
		for stream := range l.Parities {
			known[l.Parity(0, stream, zero)] = s.Filler
		}
	}
	for place, bit := range s.Turbo.Sent() {
		if known[bit] {
			places = append(places, place)
		}
	}
	return places
}

func (s Shortened) systematic() (sent []int) {
	for i := range s.Turbo.K {
		if s.Turbo.Masks.X.Sends(i) {
			sent = append(sent, i)
		}
	}
	return sent
}

// ID implements Design. It hashes the text "shortened", the numbers of Turbo.ID, and Zeros;
// for filler bits, the text "filler".
func (s Shortened) ID() string {
	if s.Filler {
		return digest("filler", slices.Concat(s.Turbo.identity(), s.Zeros()))
	}
	return digest(SystemShortened, slices.Concat(s.Turbo.identity(), s.Zeros()))
}

// Validate implements Design.
func (s Shortened) Validate() error {
	if err := s.Turbo.Validate(); err != nil {
		return err
	}
	matching := MatchSpread
	if s.Filler {
		matching = MatchLTE
	}
	if m := s.Turbo.RateMatching; m != nil && m.Type != matching {
		return bad.Inputf("a shortened code takes rate matching %s or none, not %s", matching, m.Type)
	}
	if s.Filler && (s.Turbo.Termination != Tails || len(s.systematic()) < s.Turbo.K) {
		return bad.Inputf("filler bits need termination %s, and a mask X that sends every bit", Tails)
	}
	// One bit at least must be left to send.
	if most := min(s.Turbo.K-MinK, len(s.systematic())-1); s.Known < 1 || s.Known > most {
		return bad.Inputf("%d known bits are out of range; a shortened code has at least one, and this one at most %d",
			s.Known, max(most, 0))
	}
	if _, n := s.Size(); n < 1 {
		return bad.Inputf("the rate matching sends only filler bits")
	}
	return nil
}

// MarshalJSON implements Design. The interleaver has "k" plus "known_bits" places.
func (s Shortened) MarshalJSON() ([]byte, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		header
		Known  int  `json:"known_bits"`
		Filler bool `json:"filler,omitempty"`
		turboFields
	}{headerOf(s), s.Known, s.Filler, s.Turbo.fields()})
}

func parseShortened(data []byte) (Shortened, error) {
	var file struct {
		K      int  `json:"k"`
		Known  int  `json:"known_bits"`
		Filler bool `json:"filler"`
		turboFields
	}
	if err := decode(data, &file); err != nil {
		return Shortened{}, err
	}
	t, err := file.turbo(file.K + file.Known)
	return Shortened{t, file.Known, file.Filler}, err
}
