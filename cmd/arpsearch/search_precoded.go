package main

import (
	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// usualPhi gives the paper's best hybrid.
const usualPhi = 0.04

// precodedFlags adds --precoded and the flags of its precoder. The function that
// it returns sets s.precoder once they are parsed.
func (s *searching) precodedFlags(cmd *cobra.Command) (settle func() error) {
	set := cmd.Flags()
	wanted := set.Bool("precoded", false, "design a precoded code: by default the hybrid with --phi 0.04")
	flags := resolve.NewPrecoderFlags(set)
	return func() error {
		if !*wanted {
			if flags.Given() {
				return bad.Inputf("--rho, --phi, --grid, --select and --precode belong to --precoded, " +
					"which is not given")
			}
			return nil
		}
		for _, name := range []string{"compatible", "parallelism", "target-bler"} {
			if set.Changed(name) {
				return bad.Inputf("--precoded cannot be combined with --%s", name)
			}
		}
		p := design.Precoder{Rho: 1, Phi: usualPhi}
		if set.Changed("rho") || set.Changed("select") {
			p.Phi = 1
		}
		p, err := flags.Apply(p)
		s.precoder = &p
		return err
	}
}
