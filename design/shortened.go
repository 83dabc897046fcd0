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
}

func (Shortened) sealed() {}

// System returns SystemShortened.
func (Shortened) System() System { return SystemShortened }

// Size returns that of the turbo code, less the known bits.
func (s Shortened) Size() (k, n int) {
	k, n = s.Turbo.Size()
	return k - s.Known, n - s.Known
}

// Zeros returns the positions of the known bits in the turbo code's input, in rising
// order. The information bits fill the other positions, in order.
func (s Shortened) Zeros() []int {
	sent, zeros := s.systematic(), make([]int, s.Known)
	for j := range zeros {
		zeros[j] = sent[j*len(sent)/s.Known]
	}
	return zeros
}

func (s Shortened) systematic() (sent []int) {
	for i := range s.Turbo.K {
		if s.Turbo.Masks.X.Sends(i) {
			sent = append(sent, i)
		}
	}
	return sent
}

// ID implements Design. It hashes the text "shortened", the numbers of Turbo.ID, and Zeros.
func (s Shortened) ID() string {
	return digest(SystemShortened, slices.Concat(s.Turbo.identity(), s.Zeros()))
}

// Validate implements Design.
func (s Shortened) Validate() error {
	if err := s.Turbo.Validate(); err != nil {
		return err
	}
	if m := s.Turbo.RateMatching; m != nil && m.Type != MatchSpread {
		return bad.Inputf("a shortened code takes rate matching %s or none, not %s", MatchSpread, m.Type)
	}
	// One bit at least must be left to send.
	if most := min(s.Turbo.K-MinK, len(s.systematic())-1); s.Known < 1 || s.Known > most {
		return bad.Inputf("%d known bits are out of range; a shortened code has at least one, and this one at most %d",
			s.Known, max(most, 0))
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
		Known int `json:"known_bits"`
		turboFields
	}{headerOf(s), s.Known, s.Turbo.fields()})
}

func parseShortened(data []byte) (Shortened, error) {
	var file struct {
		K     int `json:"k"`
		Known int `json:"known_bits"`
		turboFields
	}
	if err := decode(data, &file); err != nil {
		return Shortened{}, err
	}
	t, err := file.turbo(file.K + file.Known)
	return Shortened{t, file.Known}, err
}
