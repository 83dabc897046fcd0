package published

import "slices"

// Figure is one of the simulated cases of R1-167414: BLER against Es/N0.
type Figure struct {
	Number     int    `json:"figure"`
	K          int    `json:"k"`
	Modulation string `json:"modulation"`
	Channel    string `json:"channel"`
	// Rates are those of the paper's figure 4, as far as K has masks for them.
	Rates []string `json:"rates"`
}

// Figures returns the figures of R1-167414 in its order.
func Figures() []Figure {
	var figures []Figure
	for _, r := range rows("r1-167414-figures.csv") {
		f := Figure{Number: r.int("figure"), K: r.int("k"), Modulation: r["modulation"], Channel: r["channel"]}
		options := options167414(f.K)
		for _, rate := range []string{"1/5", "1/3", "2/5", "1/2", "2/3", "8/9"} {
			if slices.ContainsFunc(options, func(o option) bool { return o.label == rate }) {
				f.Rates = append(f.Rates, rate)
			}
		}
		figures = append(figures, f)
	}
	return figures
}
