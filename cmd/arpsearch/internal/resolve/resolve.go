// Package resolve turns what the command line calls a DESIGN into designs.
package resolve

import (
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

// Help is the manual page on DESIGN.
const Help = `A DESIGN is any of these, tried in this order:

  FILE                       a design file, or - for standard input
  r1-167413:SECTION:K:RATE   a code of 3GPP R1-167413, such as r1-167413:6:1504:4/5
  r1-167414:K:RATE           a code of R1-167414; 1/5 is option A, 1/5b option B
  lte:K                      the LTE code at rate 1/3, with its 12 tail bits
  lte:K:RATE[:rvN]           the LTE code after rate matching
  btc:K:RATE                 a published block turbo code, such as btc:1272:1/2
  btc:K1/N1xK2/N2[:A+B]      any product code, with A unsent and B sent stuffing bits
  qctc:K:RATE[:startN]       a sub-packet of a quasi-complementary turbo code
  precoded:1504:4/5[:KIND]   a precoded turbo code: hybrid (the default), reference or plain
  catalogue:K:RATE           the best design that ships with arpsearch
  best:K:RATE                the best stored design of that size and rate
  ID or NAME                 a stored design; the start of an id is enough

or flags alone:

  --k 48 --p 17 --s 7,5,43,9,15,13,35,1 --x 11111111 --y 10001000

A flag beside a file, name or id changes that field:

  arpsearch eval lte:1504 --termination tailbiting

and --rho or --phi puts a precoder in front of a turbo code:

  arpsearch eval r1-167413:7.2:96:2/3 --phi 0.1`

// Resolver finds designs.
type Resolver struct {
	// Flags may be nil.
	Flags *Flags
	// DB is called only for an argument that needs the database.
	DB   func() (*db.DB, error)
	Warn func(format string, args ...any)
}

// Designs returns the valid designs that args name, changed by the flags. A
// file may hold several. With no args, the flags alone must give a design.
func (r Resolver) Designs(args []string) ([]metrics.Record, error) {
	var records []metrics.Record
	for _, arg := range args {
		found, err := r.find(arg)
		if err != nil {
			return nil, err
		}
		records = append(records, found...)
	}
	if !r.Flags.Given() {
		if len(args) == 0 {
			return nil, bad.Inputf("name a design, such as r1-167413:6:48:2/3; 'arpsearch help designs' lists the ways")
		}
		return records, nil
	}
	if len(args) == 0 {
		changed, err := r.change(Default())
		return []metrics.Record{{Design: changed}}, err
	}
	for i, record := range records {
		changed, err := r.change(record.Design)
		if err != nil {
			return nil, err
		}
		if changed.ID() != record.Design.ID() {
			records[i] = metrics.Record{Design: changed}
		}
	}
	return records, nil
}

func (r Resolver) change(d design.Design) (design.Design, error) {
	if _, precoded := system.As[design.Precoded](d); precoded || r.Flags.precoder.Given() {
		return r.changePrecoded(d)
	}
	code := system.Of(d)
	t, relation := code.Turbo()
	if relation == system.None {
		return nil, bad.Inputf("flags such as --k, --p and --x change a turbo code, and this design is of system %s; edit its design file instead", d.System())
	}
	t, err := r.changeTurbo(t)
	return code.WithTurbo(t), err
}

func (r Resolver) changeTurbo(t design.Turbo) (design.Turbo, error) {
	t, err := r.Flags.Apply(t)
	if err == nil {
		err = t.Validate()
	}
	if err != nil {
		return t, err
	}
	for stream, g := range t.Component.Feedforward {
		if r.Flags.set.Changed("feedforward") && t.Masks.Of(0)[stream].Ones()+t.Masks.Of(1)[stream].Ones() == 0 {
			r.Warn("no bit of feedforward %v is sent; --w or --parity gives it a mask", g)
		}
	}
	return t, nil
}

func (r Resolver) find(arg string) ([]metrics.Record, error) {
	if info, err := os.Stat(arg); arg == "-" || err == nil && !info.IsDir() {
		designs, err := formats.ReadDesigns(arg)
		records := make([]metrics.Record, len(designs))
		for i, named := range designs {
			records[i] = metrics.Record{Design: named.Design, Name: named.Name, Note: named.Note}
			for _, warning := range named.Warnings {
				r.Warn("warning: %s: %s", arg, warning)
			}
		}
		return records, err
	}
	if published.IsName(arg) {
		r.noteRoundedRate(arg)
		code, err := published.Lookup(arg)
		return []metrics.Record{{Design: code.Design, Name: code.Name}}, err
	}
	store, err := r.DB()
	if err != nil {
		return nil, err
	}
	if choice, ok := strings.CutPrefix(arg, "best:"); ok {
		r.noteRoundedRate(arg)
		return best(store, choice)
	}
	record, err := store.Get(arg)
	if errors.Is(err, db.ErrNotFound) {
		if shipped := inCatalogue(arg); len(shipped) == 1 {
			return shipped, nil
		}
		err = bad.Inputf("%w; nor is it a file or a published name (see 'arpsearch help designs')", err)
	}
	if err == nil && record.Name == arg {
		// The other design may have come after the name was given.
		if hides, _ := hidesID(store, arg, record.Design.ID()); hides {
			r.Warn("warning: %s is taken as the name of design %s; "+
				"it also starts another design's id, for which give more digits", arg, record.Design.ID())
		}
	}
	return []metrics.Record{record}, err
}

// noteRoundedRate says so when a decimal in a name stands for a fraction.
func (r Resolver) noteRoundedRate(name string) {
	for part := range strings.SplitSeq(name, ":") {
		if rate, rounded, _ := design.ParseRate(part); rounded {
			r.Warn("rate %s in %s is taken as %v", part, name, rate)
		}
	}
}

// inCatalogue returns the catalogue's designs whose ids start with prefix.
func inCatalogue(prefix string) []metrics.Record {
	return slices.DeleteFunc(published.Catalogue(), func(r metrics.Record) bool {
		return prefix == "" || !strings.HasPrefix(r.Design.ID(), strings.ToLower(prefix))
	})
}

func best(store *db.DB, choice string) ([]metrics.Record, error) {
	size, fraction, _ := strings.Cut(choice, ":")
	k, err := strconv.Atoi(size)
	rate, _, rateErr := design.ParseRate(fraction)
	if err != nil || rateErr != nil || k < 1 {
		return nil, bad.Inputf("best:%s must be best:K:RATE, such as best:1504:4/5", choice)
	}
	records, err := store.List(db.Query{K: k, Rate: rate, Limit: 1})
	if err == nil && len(records) == 1 && !records[0].Checked() {
		return nil, bad.Inputf("no stored design of K=%d and rate %v has had its standard check; "+
			"'arpsearch eval %s' gives one that check", k, rate, records[0].Design.ID())
	}
	if err == nil && len(records) == 0 {
		err = bad.Inputf("no design of K=%d and rate %v is stored; 'arpsearch search --k %[1]d --rate %[2]v' finds some", k, rate)
	}
	return records, err
}
