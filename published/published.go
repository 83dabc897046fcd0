// Package published holds the codes of papers and standards, by name.
//
//	r1-167413:SECTION:K:RATE   3GPP R1-167413, sections 6, 7.1 and 7.2
//	r1-167414:K:RATE           3GPP R1-167414; 1/5 is option A, 1/5b option B
//	lte:K                      TS 36.212, rate 1/3 with its 12 tail bits, and filler bits if K needs them
//	lte:K:RATE[:rvN]           the same after rate matching
//	umts:K                     TS 25.212, rate 1/3 with its 12 tail bits
//	ccsds:K:RATE               CCSDS 131.0-B-2, with its punctured tail
//	cdma2000:K:RATE            cdma2000 and EV-DO, with their repeated tail bits
//	catalogue:K:RATE           the best design that arpsearch has found
//	catalogue:K:RATE@B[:16]    the same for BLER B, with 8 states or 16
//	catalogue:lte:K[:RATE]     LTE's code with our interleaver
//	btc:K:RATE                 the block turbo codes proposed for IEEE 802.16.1
//	btc:K1/N1xK2/N2[:...]      any product code, as design.ParseProduct reads it
//	qctc:K:RATE[:...]          a sub-packet of a quasi-complementary turbo code
//	precoded:K:RATE[:...]      our hybrid, reference or plain design for the paper on precoding
//	dvb-rcs:K:RATE             the double-binary code of DVB-RCS; K counts bits
//	dvb-rcs2:K:RATE            that of DVB-RCS2, with 16 states
//	wimax:K:RATE               that of IEEE 802.16
//
// Only parameters are embedded, with the [Errata] applied. The papers print no
// span, girth or distance; package metrics computes them.
package published

import (
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Code is one row of a source's table.
type Code struct {
	Name string
	// Section is the part of the source that gives the code. Codes of one
	// section, K and interleaver are a rate-compatible family.
	Section string
	// Rate is the rate that the source states.
	Rate   design.Rate
	Design design.Design
	// Remark says how the code differs from what the source prints, if it does.
	Remark string
	// Misprint is what the source prints for the mask X or for the product, where Design has it corrected.
	Misprint string
}

// source is a paper or standard; its name opens the names of its codes.
type source struct {
	name   string
	table  func() []Code
	lookup func(fields []string) (Code, error)
	errata []string
}

var sources = []source{
	{"r1-167413", table167413, lookup167413, errata167413},
	{"r1-167414", table167414, lookup167414, errata167414},
	{"lte", tableLTE, lookupPacketLTE, nil},
	{"umts", tableUMTS, lookupUMTS, notesUMTS},
	{"ccsds", ccsds.table, ccsds.lookup, nil},
	{"cdma2000", cdma2000.table, cdma2000.lookup, notesCDMA2000},
	{"catalogue", tableCatalogue, lookupCatalogue, nil},
	{"btc", tableBTC, lookupBTC, errataBTC},
	{"qctc", tableQCTC, lookupQCTC, errataQCTC},
	{"precoded", tablePrecoded, lookupPrecoded, errataPrecoded},
	dvbRCS.source(),
	dvbRCS2.source(),
	wimax.source(),
}

// Sources lists the names that Table takes.
func Sources() []string {
	names := make([]string, len(sources))
	for i, s := range sources {
		names[i] = s.name
	}
	return names
}

func sourceNamed(name string) (source, error) {
	i := slices.Index(Sources(), strings.ToLower(strings.TrimSpace(name)))
	if i < 0 {
		return source{}, bad.Inputf("source %q is unknown; use one of %s", name, strings.Join(Sources(), ", "))
	}
	return sources[i], nil
}

// IsName reports whether text begins like the name of a published code, so
// that Lookup's error is the one to show if it is not.
func IsName(text string) bool {
	name, _, _ := strings.Cut(text, ":")
	_, err := sourceNamed(name)
	return err == nil
}

// Lookup returns the code of the given name, in which case does not matter and
// a rate may be a decimal. An error names the nearest codes that exist.
func Lookup(name string) (Code, error) {
	fields := strings.Split(strings.ToLower(strings.TrimSpace(name)), ":")
	s, err := sourceNamed(fields[0])
	if err != nil {
		return Code{}, err
	}
	code, err := s.lookup(fields[1:])
	if err == nil {
		err = code.Design.Validate()
	}
	if err != nil {
		return Code{}, bad.Inputf("%s: %w", name, err)
	}
	return code, nil
}

// Table returns the codes of a source in its own order. The caller owns them.
func Table(name string) ([]Code, error) {
	s, err := sourceNamed(name)
	if err != nil {
		return nil, err
	}
	return s.table(), nil
}

// Errata lists the slips found in a source, and what stands here instead.
func Errata(name string) []string {
	s, _ := sourceNamed(name)
	return slices.Clone(s.errata)
}
