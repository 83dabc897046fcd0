package option

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The titles that several commands share.
const (
	Measuring = "Measurement"
	Output    = "Output"
	Selection = "Choice of stored designs"
	Precoder  = "Precoder of the design"
	Cluster   = "Cluster"

	channel     = "Channel"
	decoder     = "Decoder"
	interleaver = "Interleaver of the design"
	component   = "Masks and polynomials of the design"
	common      = "Flags of every command"
)

// shared is the order of those titles. A command's own come first, in the order of the alphabet.
var shared = []string{Measuring, Selection, Output, channel, decoder, interleaver, component, Precoder, Cluster, common}

// titleKey is the annotation that holds a flag's title.
const titleKey = "title"

// Group puts the named flags of cmd, with spaces between, under a title in its help.
func Group(cmd *cobra.Command, title, names string) {
	for name := range strings.FieldsSeq(names) {
		if err := cmd.Flags().SetAnnotation(name, titleKey, []string{title}); err != nil {
			panic(err)
		}
	}
}

// Title returns the title of a flag's group, or "" if it is in none.
func Title(flag *pflag.Flag) string { return strings.Join(flag.Annotations[titleKey], "") }

// Help returns the flags of cmd under their titles. Those without one are the program's, such as --json and --help.
func Help(cmd *cobra.Command) string {
	const width = 100
	groups := map[string]*pflag.FlagSet{}
	add := func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		title := cmp.Or(Title(flag), common)
		if groups[title] == nil {
			groups[title] = pflag.NewFlagSet(title, pflag.ContinueOnError)
		}
		groups[title].AddFlag(flag)
	}
	cmd.LocalFlags().VisitAll(add)
	cmd.InheritedFlags().VisitAll(add)
	titles := slices.SortedFunc(maps.Keys(groups), func(a, b string) int {
		return cmp.Or(slices.Index(shared, a)-slices.Index(shared, b), cmp.Compare(a, b))
	})
	var sections []string
	for _, title := range titles {
		sections = append(sections, title+":\n"+groups[title].FlagUsagesWrapped(width))
	}
	return strings.TrimSpace(strings.Join(sections, "\n"))
}
