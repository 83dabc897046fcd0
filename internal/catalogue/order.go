package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search"
)

const (
	// dropInBLER is the target of the drop-ins for LTE.
	dropInBLER = 1e-4
	// From longBlock bits on, a figure on the floor takes minutes.
	longBlock = 4000
)

// order is a wanted entry, with the search for it.
type order struct {
	name     string
	settings search.Settings
	budget   int
	// model names the entry that lends its encoder, masks and class map, if one does.
	model string
}

// parseOrder reads the name of an entry that the catalogue lacks, without its first field.
func parseOrder(name string, budget int, seed uint64, have []metrics.Record) (o order, err error) {
	o = order{budget: budget, settings: search.Settings{Keep: 1, Seed: seed}}
	s := &o.settings
	if size, ok := strings.CutPrefix(name, "lte:"); ok {
		s.RateMatching, s.TargetBLER = design.MatchLTE, dropInBLER
		s.K, _ = strconv.Atoi(size)
		o.name = fmt.Sprintf("catalogue:lte:%d", s.K)
	} else {
		sized, target, err := published.CutTarget(name)
		size, rate, _ := strings.Cut(sized, ":")
		if err != nil || target.BLER == 0 {
			return o, errors.New("the name must be K:RATE@BLER, K:RATE@BLER:16 or lte:K")
		}
		if s.Rate, _, err = design.ParseRate(rate); err != nil {
			return o, err
		}
		s.K, _ = strconv.Atoi(size)
		s.TargetBLER, s.States = target.BLER, search.States(strconv.Itoa(target.States))
		o.name = fmt.Sprintf("catalogue:%d:%v%v", s.K, s.Rate, target)
		// A 16-state encoder cannot bite its tail in a multiple of 15 bits, as K=6000 is. A shortened code can.
		if target.States == 16 && s.K%15 == 0 && s.K%s.Rate.Num == 0 {
			s.N, s.Rate = s.K/s.Rate.Num*s.Rate.Den, design.Rate{}
		}
	}
	if slices.ContainsFunc(have, func(r metrics.Record) bool { return r.Name == o.nameOf(r) }) {
		return o, errors.New("the catalogue has it already")
	}
	return o, search.Options{Settings: *s}.Validate()
}

// modelled returns the order with the setup of an entry that differs only in its size, if both are long.
// Trials of setups would take half of the search, and favour the same masks.
func (o order) modelled(have []metrics.Record) order {
	s := &o.settings
	_, rateAndTarget, _ := strings.Cut(o.name, fmt.Sprint(s.K))
	for _, r := range have {
		t, _ := system.Turbo(r.Design, system.Plain)
		q := len(t.Interleaver.S)
		alike := r.Name == fmt.Sprint("catalogue:", t.K, rateAndTarget) && min(s.K, t.K) >= longBlock
		if alike && s.K%q == 0 && s.N == 0 {
			s.States, s.Component, s.Masks = "", t.Component, &t.Masks
			o.model, s.ClassMap = r.Name, sieve.ClassMap(t.Interleaver, t.K, q)
			break
		}
	}
	return o
}

func (o order) isDropIn() bool { return o.settings.RateMatching != "" }

// affordsCloserLook is false on a long floor, where measuring closely costs as much as three more searches.
func (o order) affordsCloserLook() bool {
	return o.settings.K < longBlock || o.settings.TargetBLER >= dropInBLER
}

// nameOf returns the name of one of the order's designs.
func (o order) nameOf(r metrics.Record) string {
	if o.isDropIn() {
		return fmt.Sprintf("%s:%v", o.name, r.NominalRate())
	}
	return o.name
}

// command returns the one that finds the entry again.
func (o order) command() string {
	s := o.settings
	code := fmt.Sprintf("--rate %v --states %s", s.Rate, s.States)
	switch {
	case o.isDropIn():
		code = "--rate-matching lte"
	case o.model != "":
		code = "--improve " + o.model
	case s.N > 0:
		code = fmt.Sprintf("--n %d --states %s", s.N, s.States)
	}
	return fmt.Sprintf("arpsearch search --k %d %s --target-bler %s --budget %d --limit 1 --seed %d",
		s.K, code, metrics.Needed{BLER: s.TargetBLER}.Target(), o.budget, s.Seed)
}
