package resolve

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

// Flags are the flags that give a turbo code, or change one.
type Flags struct {
	CodeFlags
	precoder PrecoderFlags
	inverse  bool
	// table is the file of --interleaver, read once since it may be a pipe.
	table []int
}

var interleaverFlags = []string{"k", "p", "s", "interleaver", "inverse"}

// NewFlags adds the flags to set.
func NewFlags(set *pflag.FlagSet) *Flags {
	f := &Flags{CodeFlags: NewCodeFlags(set), precoder: NewPrecoderFlags(set)}
	set.String("p1", "", "the step `P` of the ARP between precoder and turbo code")
	set.String("s1", "", "the `SHIFTS` of that ARP")
	set.String("k", "", "the number `K` of information bits")
	set.String("p", "", "the step `P` of the ARP, Pi(i) = (P*i + S[i mod Q]) mod K")
	set.String("s", "", "the Q `SHIFTS` of the ARP, such as 0,73,99,24")
	set.String("interleaver", "", "read the permutation from `FILE`, in place of --p and --s")
	set.BoolVar(&f.inverse, "inverse", false, "the --interleaver file holds the inverse permutation")
	return f
}

// Given reports whether any of the flags is on the command line.
func (f *Flags) Given() bool {
	return f != nil && slices.ContainsFunc(slices.Concat(interleaverFlags, precoderFlags, codeFlags), f.set.Changed)
}

// Apply returns t with the fields that the flags give. It does not validate.
func (f *Flags) Apply(t design.Turbo) (_ design.Turbo, err error) {
	if t.K, err = f.integer("k", t.K); err != nil {
		return t, err
	}
	if f.set.Changed("interleaver") {
		t.Interleaver, err = f.fromFile(t.K)
		t.K = len(f.table)
	} else {
		t.Interleaver, err = f.arp(t.Interleaver)
	}
	if err != nil {
		return t, err
	}
	if t.K == 0 && !f.set.Changed("k") {
		return t, bad.Inputf("the design lacks --k, the number of information bits")
	}
	return f.CodeFlags.Apply(t)
}

func (f *Flags) fromFile(k int) (_ design.Interleaver, err error) {
	if f.set.Changed("p") || f.set.Changed("s") {
		return design.Interleaver{}, bad.Inputf("--interleaver takes the place of --p and --s; give one or the other")
	}
	path, _ := f.value("interleaver")
	if f.table == nil {
		if f.table, err = formats.ReadPermutation(path, k, f.inverse); err != nil {
			return design.Interleaver{}, err
		}
	}
	if k != 0 && k != len(f.table) {
		return design.Interleaver{}, bad.Inputf("%s permutes %d positions, but K=%d", path, len(f.table), k)
	}
	return design.FromTable(f.table), nil
}

func (f *Flags) arp(il design.Interleaver) (_ design.Interleaver, err error) {
	if f.inverse {
		return il, bad.Inputf("--inverse says how to read --interleaver FILE, which is not given")
	}
	text, hasS := f.value("s")
	switch {
	case il.S != nil:
	case f.set.Changed("p"):
		il = design.Interleaver{S: []int{0}}
	case il.Table == nil || hasS:
		return il, bad.Inputf("the design lacks its interleaver: give --p and --s, or --interleaver FILE")
	}
	if il.P, err = f.integer("p", il.P); err != nil || !hasS {
		return il, err
	}
	if il.S, err = formats.ParseInts(text); err != nil {
		return il, bad.Inputf("--s: %w", err)
	}
	return il, nil
}

// integer reads a flag in decimal, where pflag would take 048 for octal.
func (f CodeFlags) integer(name string, otherwise int) (int, error) {
	text, ok := f.value(name)
	if !ok {
		return otherwise, nil
	}
	v, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil {
		return 0, bad.Inputf("--%s is %q, which is not a whole number", name, text)
	}
	return v, nil
}
