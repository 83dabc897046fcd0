package search

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// usualPhi gives the paper's best hybrid.
const usualPhi = 0.04

// precodedFlags adds --precoded and the flags of its precoder. The function that
// it returns sets s.Precoder once they are parsed.
func (s *options) precodedFlags(cmd *cobra.Command) (settle func() error) {
	set := cmd.Flags()
	wanted := set.Bool("precoded", false, "design a precoded code: by default the hybrid with --phi 0.04")
	flags := resolve.NewPrecoderFlags(set)
	option.Group(cmd, option.Precoder, "precoded rho phi grid select precode")
	return func() error {
		if !*wanted {
			if flags.Given() {
				return bad.Inputf("--rho, --phi, --grid, --select and --precode belong to --precoded, " +
					"which is not given")
			}
			return nil
		}
		for _, name := range []string{"compatible", "parallelism", "target-bler", "states", "n", "rate-matching", "rates"} {
			if set.Changed(name) {
				return bad.Inputf("--precoded cannot be combined with --%s", name)
			}
		}
		p := design.Precoder{Rho: 1, Phi: usualPhi}
		if set.Changed("rho") || set.Changed("select") {
			p.Phi = 1
		}
		p, err := flags.Apply(p)
		s.Precoder = &p
		return err
	}
}

// productFlags adds --product. The function that it returns refuses the flags that
// have no meaning beside it, once they are parsed.
func (s *options) productFlags(cmd *cobra.Command) (settle func() error) {
	cmd.Flags().BoolVar(&s.Product, "product", false,
		"rank the block turbo codes that fit; a shard of --budget is one code")
	option.Group(cmd, "Code to find", "product")
	// As in any search without --confirm, --frames and --errors limit nothing.
	own := []string{
		"product", "k", "rate", "time", "budget", "limit", "resume", "format", "frames", "errors",
		"slurm", "slurm-dir", "sbatch", "dry-run",
	}
	return func() (err error) {
		if !s.Product {
			return nil
		}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if f.Changed && !slices.Contains(own, f.Name) {
				err = bad.Inputf("--%s does not apply to --product, which takes --k, --rate, --limit, "+
					"--time, --budget, --resume and --slurm", f.Name)
			}
		})
		if err == nil && (len(s.Sizes) == 0 || s.Settings.Rate == design.Rate{}) {
			err = bad.Inputf("give --k and --rate, such as --k 1272 --rate 1/2")
		}
		return err
	}
}
