package published

import (
	"cmp"
	"slices"
	"strings"
)

// Figure is one of the simulated cases of R1-167414: BLER against Es/N0.
type Figure struct {
	Number     int    `json:"figure"`
	K          int    `json:"k"`
	Modulation string `json:"modulation"`
	Channel    string `json:"channel"`
	// Rates are those of the figure's scenarios, the lowest first.
	Rates []string `json:"rates"`
}

// scenarioRates has the rates of eMBB, and those that URLLC and the control channel share.
var scenarioRates = map[string]string{
	"embb":    "1/5 1/3 2/5 1/2 2/3 8/9",
	"urllc":   "1/12 1/10 1/8 1/6 1/3 1/2 2/3",
	"control": "1/12 1/10 1/8 1/6 1/3 1/2 2/3",
}

// Figures returns the first 20 figures of R1-167414, which are those of its own code. The figures
// on fading name no scenario, and take those of the first figure of their size.
func Figures() []Figure {
	var figures []Figure
	table := rows("r1-167414-figures.csv")
	for _, r := range table {
		f := Figure{Number: r.int("figure"), K: r.int("k"), Modulation: r["modulation"], Channel: r["channel"]}
		scenarios := strings.Fields(cmp.Or(r["scenarios"], must(rowOfSize(table, r["k"]))["scenarios"]))
		for _, o := range slices.Backward(options167414(f.K)) {
			wants := func(scenario string) bool { return slices.Contains(strings.Fields(scenarioRates[scenario]), o.label) }
			if slices.ContainsFunc(scenarios, wants) {
				f.Rates = append(f.Rates, o.label)
			}
		}
		figures = append(figures, f)
	}
	return figures
}
