package distance

// Method names how a bound was obtained.
type Method string

const (
	// Trivial is the lower bound that needs no search.
	Trivial Method = "trivial"
	// Exhaustive is event growth with no limit on the input weight.
	Exhaustive Method = "exhaustive growth"
	// Capped is event growth with a limit on the input weight.
	Capped Method = "capped growth"
	// Sieve is capped growth from a table of whole events.
	Sieve Method = "event sieve"
	// Impulse is the decoding of error impulses.
	Impulse Method = "error impulses"
	// Rank is linear algebra on the generator matrix.
	Rank Method = "rank"
)

// Term is one line of a distance spectrum.
type Term struct {
	Weight int `json:"weight"`
	// Multiplicity counts the codewords of this weight.
	Multiplicity int64 `json:"multiplicity"`
	// InformationWeight is their total number of input ones.
	InformationWeight int64 `json:"information_weight"`
	// Exact says that the counts are proven; otherwise they are lower bounds.
	Exact bool `json:"exact"`
}

// Result brackets a minimum distance.
type Result struct {
	// Lower is proven: no nonzero input gives a lighter codeword.
	Lower int `json:"lower"`
	// Upper is the weight of the codeword of Witness, checked by encoding it.
	// It is 0 when the code loses information.
	Upper int `json:"upper"`
	// Witness lists the input ones, zero-based and in natural order.
	Witness []int `json:"witness"`
	// Multiplicity and InformationWeight describe the codewords of weight
	// Upper. They are lower bounds unless CountsExact.
	Multiplicity      int64 `json:"multiplicity"`
	InformationWeight int64 `json:"information_weight"`
	CountsExact       bool  `json:"counts_exact"`

	LowerMethod Method `json:"lower_method"`
	UpperMethod Method `json:"upper_method"`

	// Spectrum, when more terms were asked for, lists the weights that occur
	// from Upper on, in rising order.
	Spectrum []Term `json:"spectrum,omitempty"`
}

// Proven reports whether the minimum distance is known exactly.
func (r Result) Proven() bool { return r.Lower == r.Upper }
