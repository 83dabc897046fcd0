package design

import (
	"encoding/json"
	"math"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// SystemPrecoded is the system of a Precoded.
const SystemPrecoded System = "precoded"

// Precoded is a turbo code behind a rate-1 precoder (Garzón Bohórquez, Abdel
// Nour and Douillard, "Precoding Techniques for Turbo Codes", 2015).
//
// The precoder turns the data d into w, and the turbo code encodes
// u[i] = w[Pi1(i)]. Its parity and tail bits are sent as Turbo says, but where
// Turbo would send its systematic bit i, d[i] is sent. The paper calls the
// turbo code's own interleaver Pi2.
type Precoded struct {
	Turbo    Turbo
	Precoder Precoder
}

// Precoder is an accumulator that starts at 0, adds up the data bits at the
// selected positions, and puts its sum in place of some of them.
type Precoder struct {
	// Rho is the fraction of the positions that are selected, and Phi the
	// fraction of those that are replaced. Each is rounded to n of m positions,
	// and position i is taken when floor((i+1)n/m) > floor(in/m).
	Rho float64 `json:"rho"`
	Phi float64 `json:"phi"`
	// Grid, when above 1, keeps the replaced positions to the last of every Grid
	// positions, and spreads the other selected ones over the rest. With ARP
	// interleavers that makes the distance far quicker to prove.
	Grid int `json:"grid,omitempty"`
	// Select and Precode, when not empty, take the place of Rho and of Phi.
	// Select repeats along the block, and Precode along the selected positions.
	Select  Mask `json:"select,omitempty"`
	Precode Mask `json:"precode,omitempty"`
	// Interleaver is Pi1.
	Interleaver Interleaver `json:"interleaver"`
}

// Role is what a precoder does at one position.
type Role uint8

const (
	// Bypassed is not selected: w = d.
	Bypassed Role = iota
	// Added goes into the accumulator, and w = d.
	Added
	// Replaced goes into the accumulator, and w is the new sum.
	Replaced
)

// Roles returns the role of each of k positions.
func (p Precoder) Roles(k int) []Role {
	roles := make([]Role, k)
	selected := picks(k, p.Rho, p.Select)
	replaced := picks(len(selected), p.Phi, p.Precode)
	if p.Grid > 1 {
		for _, j := range spread(k/p.Grid, len(replaced)) {
			roles[(j+1)*p.Grid-1] = Replaced
		}
		var rest []int
		for i, role := range roles {
			if role != Replaced {
				rest = append(rest, i)
			}
		}
		for _, j := range spread(len(rest), len(selected)-len(replaced)) {
			roles[rest[j]] = Added
		}
		return roles
	}
	for _, i := range selected {
		roles[i] = Added
	}
	for _, j := range replaced {
		roles[selected[j]] = Replaced
	}
	return roles
}

// picks lists the positions out of m that a mask takes, or else a fraction.
func picks(m int, fraction float64, mask Mask) []int {
	if mask == "" {
		return spread(m, int(math.Round(fraction*float64(m))))
	}
	var taken []int
	for i := range m {
		if mask.Sends(i) {
			taken = append(taken, i)
		}
	}
	return taken
}

// spread lists n of m positions, as evenly as can be.
func spread(m, n int) []int {
	var taken []int
	for i := range m {
		if (i+1)*n/m > i*n/m {
			taken = append(taken, i)
		}
	}
	return taken
}

// Structure returns the paper's name for the precoder on k positions: plain
// (nothing replaced), reference (all that are selected), hybrid (all selected)
// or composite.
func (p Precoder) Structure(k int) string {
	switch roles := p.Roles(k); {
	case !slices.Contains(roles, Replaced):
		return "plain"
	case !slices.Contains(roles, Added):
		return "reference"
	case !slices.Contains(roles, Bypassed):
		return "hybrid"
	}
	return "composite"
}

// Unprecoded returns the precoded code that sends the same bits as t.
func Unprecoded(t Turbo) Precoded {
	return Precoded{Turbo: t, Precoder: Precoder{Rho: 1, Interleaver: Interleaver{P: 1, S: []int{0}}}}
}

func (Precoded) sealed() {}

// System returns SystemPrecoded.
func (Precoded) System() System { return SystemPrecoded }

// Size returns K and the number of sent bits, which the precoder does not change.
func (p Precoded) Size() (k, n int) { return p.Turbo.Size() }

// Orders returns Pi1 and Pi12(i) = Pi1(Pi2(i)): step i of encoder 1 reads
// w[Pi1(i)], and that of encoder 2 reads w[Pi12(i)].
func (p Precoded) Orders() (pi1, pi12 []int) {
	pi1, pi12 = p.Precoder.Interleaver.Permutation(p.Turbo.K), p.Turbo.Permutation()
	for i, v := range pi12 {
		pi12[i] = pi1[v]
	}
	return pi1, pi12
}

// Validate implements Design.
func (p Precoded) Validate() error {
	if err := p.Turbo.validate(p.Precoder.Interleaver); err != nil {
		return err
	}
	k, c := p.Turbo.K, p.Precoder
	for _, part := range []struct {
		fraction, mask string
		value          float64
		digits         Mask
	}{{"rho", "select", c.Rho, c.Select}, {"phi", "precode", c.Phi, c.Precode}} {
		if !(part.value >= 0 && part.value <= 1) {
			return bad.Inputf("%s is %v; it is a fraction of the positions, from 0 to 1", part.fraction, part.value)
		}
		if strings.Trim(string(part.digits), "01") != "" {
			return bad.Inputf("mask %s is %q; it is made of 1 (taken) and 0 (passed over)",
				part.mask, string(part.digits))
		}
		if len(part.digits) > k {
			return bad.Inputf("mask %s has %d digits, more than K=%d", part.mask, len(part.digits), k)
		}
	}
	replaced := len(picks(len(picks(k, c.Rho, c.Select)), c.Phi, c.Precode))
	if most := k / max(replaced, 1); c.Grid < 0 || c.Grid > most {
		return bad.Inputf("the precoder's grid is %d; for %d replaced positions of K=%d it must be 1 to %d",
			c.Grid, replaced, k, most)
	}
	if c.Grid > 1 && c.Select+c.Precode != "" {
		return bad.Inputf("the precoder has both a grid and masks, and each says where the replaced positions lie; " +
			"give one or the other")
	}
	some := func(fraction float64, mask Mask) bool { return mask.Ones() > 0 || mask == "" && fraction > 0 }
	if replaced == 0 && some(c.Rho, c.Select) && some(c.Phi, c.Precode) {
		return bad.Inputf("the precoder selects %d of the K=%d positions and so replaces none; "+
			"raise rho or phi, or give phi 0 for no precoding", len(picks(k, c.Rho, c.Select)), k)
	}
	if err := c.Interleaver.validate(k, p.Turbo.sizes(c.Interleaver)); err != nil {
		return bad.Inputf("in the precoder's interleaver Pi1: %w", err)
	}
	return nil
}

// ID implements Design. It is hashed as [Turbo.ID] is, from the text "precoded",
// the numbers of the turbo code, Pi1(0), ..., Pi1(K-1), and the Role of each
// position. Roles without effect count as the lowest that acts alike: the first
// selected position as Added, and those after the last Replaced as Bypassed.
func (p Precoded) ID() string {
	roles := p.Precoder.Roles(p.Turbo.K)
	if first := slices.IndexFunc(roles, func(r Role) bool { return r != Bypassed }); first >= 0 {
		roles[first] = Added
	}
	for i := len(roles) - 1; i >= 0 && roles[i] != Replaced; i-- {
		roles[i] = Bypassed
	}
	numbers := append(p.Turbo.identity(), p.Precoder.Interleaver.Permutation(p.Turbo.K)...)
	for _, role := range roles {
		numbers = append(numbers, int(role))
	}
	return digest(SystemPrecoded, numbers)
}

// MarshalJSON implements Design: the fields of the turbo code, and "precoder".
// It fails on an invalid design.
func (p Precoded) MarshalJSON() ([]byte, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if il := &p.Precoder.Interleaver; il.IsARP() {
		*il = il.reduced(p.Turbo.K)
	}
	return json.Marshal(struct {
		header
		turboFields
		Precoder Precoder `json:"precoder"`
	}{headerOf(p), p.Turbo.fields(), p.Precoder})
}

// UnmarshalJSON refuses unknown fields. Rho and phi are 1 if left out, and the
// interleaver is the identity.
func (p *Precoder) UnmarshalJSON(data []byte) error {
	type plain Precoder
	*p = Precoder{Rho: 1, Phi: 1, Interleaver: Interleaver{P: 1, S: []int{0}}}
	return decodeStrict(data, (*plain)(p))
}

func parsePrecoded(data []byte) (Precoded, error) {
	t, err := parseTurbo(data)
	if err != nil {
		return Precoded{}, err
	}
	var file struct {
		Precoder *Precoder `json:"precoder"`
	}
	if err := decode(data, &file); err != nil {
		return Precoded{}, err
	}
	if file.Precoder == nil {
		return Precoded{}, bad.Inputf(`the design file is of system %q but has no "precoder"`, SystemPrecoded)
	}
	return Precoded{t, *file.Precoder}, nil
}
