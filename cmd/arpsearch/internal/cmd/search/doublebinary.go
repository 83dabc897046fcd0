package search

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/search"
)

// doubleBinaryFlags adds --double-binary and its two options. The function that it
// returns sets s.DoubleBinary once they are parsed, and refuses the flags that have
// no meaning beside it.
func (s *options) doubleBinaryFlags(cmd *cobra.Command) (settle func() error) {
	set, kind := cmd.Flags(), &search.DoubleBinary{}
	wanted := set.Bool("double-binary", false, "design a double-binary code; without --rate, for all rates of the standard")
	option.Var(cmd, &kind.Standard, option.Lowered, "standard",
		"take the component and the puncturing of `NAME`: dvb-rcs, dvb-rcs2 or wimax (default by --states)")
	option.Complete(cmd, "standard", "dvb-rcs", "dvb-rcs2", "wimax")
	set.BoolVar(&kind.StandardForm, "standard-form", false, "keep to the standard's parameters: P0 to P3, or P and Q0 to Q3")
	option.Group(cmd, "Double-binary codes", "double-binary standard standard-form")
	own := []string{
		"double-binary", "standard", "standard-form", "k", "rate", "states", "q", "y", "w", "min-span",
		"time", "budget", "limit", "resume", "format", "confirm", "frames", "errors", "modulation", "channel",
		"iterations", "scale", "scales", "stop", "crc", "llr-bits", "extrinsic-bits", "llr-step",
		"slurm", "slurm-dir", "sbatch", "dry-run",
	}
	return func() (err error) {
		if !*wanted {
			if *kind != (search.DoubleBinary{}) {
				return bad.Inputf("--standard and --standard-form belong to --double-binary, which is not given")
			}
			return nil
		}
		s.DoubleBinary = kind
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if f.Changed && !slices.Contains(own, f.Name) {
				err = bad.Inputf("--%s does not apply to --double-binary, whose code is set by --k, --rate, "+
					"--states, --standard, --standard-form, --y, --w, --q and --min-span", f.Name)
			}
		})
		for name, mask := range map[string]*design.Mask{"y": &kind.Y, "w": &kind.W} {
			if set.Changed(name) {
				err = cmp.Or(err, mask.UnmarshalText([]byte(set.Lookup(name).Value.String())))
			}
		}
		return err
	}
}
