package published

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
)

// Catalogue returns the best designs that arpsearch has found for the published
// sizes and rates, each with its metrics and the command that found it. They
// are named catalogue:K:RATE, with a further field for a member of a family.
// Those that were found for a block error rate end in their [Target]. A drop-in for
// LTE has a record for each rate that it was scored at, named catalogue:lte:K:RATE.
func Catalogue() []metrics.Record {
	var records []metrics.Record
	for line := range bytes.Lines(must(data.ReadFile("data/catalogue.jsonl"))) {
		var r metrics.Record
		must(line, json.Unmarshal(line, &r))
		r.Origin.Catalogue = true
		records = append(records, r)
	}
	return records
}

// tableCatalogue has the designs found for distance. The others have polynomials or a rate matcher
// of their own, which the layout of the papers' tables would hide.
func tableCatalogue() []Code {
	return codesOf(slices.DeleteFunc(Catalogue(), func(r metrics.Record) bool { return r.Needed.Known() }))
}

func codesOf(records []metrics.Record) (codes []Code) {
	for _, r := range records {
		codes = append(codes, Code{Name: r.Name, Rate: r.NominalRate(), Design: r.Design})
	}
	return codes
}

func lookupCatalogue(fields []string) (Code, error) {
	if len(fields) > 0 && fields[0] == "lte" {
		return lookupDropIn(fields[1:])
	}
	sized, target, err := CutTarget(strings.Join(fields, ":"))
	if err != nil {
		return Code{}, err
	}
	if fields = strings.Split(sized, ":"); len(fields) < 2 {
		return Code{}, bad.Inputf("the name must be catalogue:K:RATE")
	}
	rate, err := parseRate(fields[1])
	if err != nil {
		return Code{}, err
	}
	name := strings.Join(append([]string{"catalogue", fields[0], rate.String()}, fields[2:]...), ":") + target.String()
	codes := codesOf(Catalogue())
	i := slices.IndexFunc(codes, func(c Code) bool { return c.Name == name })
	if i < 0 && len(fields) == 2 {
		// A rate that has no design of its own is served by its family.
		i = slices.IndexFunc(codes, func(c Code) bool { return c.Name == name+":family" })
	}
	if i < 0 {
		return Code{}, errNotCatalogued
	}
	return codes[i], nil
}

var errNotCatalogued = bad.Inputf("the catalogue has no such design; " +
	"'arpsearch list --catalogue --limit 0' shows all that it has")

// lookupDropIn returns a code of LTE, at any rate, with the catalogue's interleaver for its size.
func lookupDropIn(fields []string) (Code, error) {
	code, err := lookupLTE(fields)
	if err != nil {
		return code, err
	}
	t, _ := system.Turbo(code.Design, system.Plain)
	for _, r := range Catalogue() {
		if ours, _ := system.Turbo(r.Design, system.Plain); ours.K == t.K && strings.HasPrefix(r.Name, "catalogue:lte:") {
			t.Interleaver = ours.Interleaver
			return Code{Name: "catalogue:" + code.Name, Rate: code.Rate, Design: t}, nil
		}
	}
	return Code{}, errNotCatalogued
}
