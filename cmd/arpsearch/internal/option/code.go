package option

import (
	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
)

// Design adds the flags that give or change a DESIGN.
func Design(cmd *cobra.Command) *resolve.Flags {
	flags := resolve.NewFlags(cmd.Flags())
	Complete(cmd, "termination", string(design.TailBiting), string(design.Tails),
		string(design.TailsCCSDS), string(design.TailsCDMA2000))
	Group(cmd, interleaver, "k p s interleaver inverse")
	Group(cmd, component, codeFlags)
	Group(cmd, Precoder, "rho phi grid select precode p1 s1")
	return flags
}

const codeFlags = "x y w y2 w2 parity parity2 termination feedback feedforward"

// Code adds the flags for all of a turbo code but K and its interleaver.
func Code(cmd *cobra.Command) resolve.CodeFlags {
	flags := resolve.NewCodeFlags(cmd.Flags())
	Group(cmd, component, codeFlags)
	return flags
}
