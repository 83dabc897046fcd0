// Package resolve turns what the command line calls a DESIGN into designs.
package resolve

import (
	"os"
	"strings"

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
  umts:K                     the UMTS code, for K from 40 to 5114
  ccsds:K:RATE               a CCSDS code, such as ccsds:1784:1/2
  cdma2000:K:RATE            a cdma2000 or EV-DO code, such as cdma2000:1530:1/4
  dvb-rcs:K:RATE             a double-binary code, K in bits; also dvb-rcs2: and wimax:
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
	// Named finds a design that is no file.
	Named func(name string) (metrics.Record, error)
	Warn  func(format string, args ...any)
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
		return nil, bad.Inputf("flags such as --k, --p and --x change a turbo code, "+
			"and this design is of system %s; edit its design file instead", d.System())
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

// IsFile reports whether a DESIGN is read from a file or from standard input.
func IsFile(arg string) bool {
	info, err := os.Stat(arg)
	return arg == "-" || err == nil && !info.IsDir()
}

func (r Resolver) find(arg string) ([]metrics.Record, error) {
	if IsFile(arg) {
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
	record, err := r.Named(arg)
	return []metrics.Record{record}, err
}

// CheckName refuses, before any work, a name that no design can be given.
func CheckName(name string) error {
	if published.IsName(name) || strings.HasPrefix(name, "best:") || name == "-" {
		return bad.Inputf("%q has a meaning of its own as a DESIGN; choose another name", name)
	}
	return nil
}
