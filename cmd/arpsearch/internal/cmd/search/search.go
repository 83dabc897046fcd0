// Package search is the command arpsearch search.
package search

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/submit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/study"
)

type options struct {
	*app.App
	study.SearchOptions
	format term.Format
	// confirmation is used under --confirm.
	confirm      bool
	confirmation study.SimOptions
	slurm        *submit.Flags
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	s := &options{App: a}
	cmd := &cobra.Command{
		Use:   "search",
		Short: "Find designs for a block length and a rate",
		Long: `Search finds ARP interleavers of the least Eb/N0 at --target-bler, or else of high distance.
It chooses the masks, Q and the class map too, unless flags fix them. Each design gets the
standard check of eval before it is stored, and Ctrl-C keeps what was found. It ends with the
Eb/N0 that the best one needs, beside the published code, LTE and the limit.

The same --seed and --budget give the same designs on any machine and any number of workers.`,
		Example: `  arpsearch search --k 1504 --rate 4/5 --time 60s
  arpsearch search --k 96 --rate 1/2 --target-bler 1e-6 --states any --time 3m
  arpsearch search --k 1723 --n 2304
  arpsearch search --k 256 --rate-matching lte --target-bler 1e-4 --time 5m
  arpsearch search --k 96 --rate 8/9 --compatible 1/3
  arpsearch search --k 40:8:128 --rate 1/2 --budget 8
  arpsearch search --k 6144 --x 01111110 --y 11000001 --parallelism 32 --min-span 64
  arpsearch search --k 400 --rate 2/3 --target-bler 1e-5 --confirm --modulation 16qam
  arpsearch search --product --k 424 --rate 1/2
  arpsearch search --double-binary --k 424 --rate 1/3 --standard-form
  arpsearch search --improve r1-167413:6:48:2/3`,
		GroupID: app.GroupDesign,
		Args:    cobra.NoArgs,
	}
	settle, settlePrecoder, settleProduct := s.flags(cmd), s.precodedFlags(cmd), s.productFlags(cmd)
	settleDoubleBinary := s.doubleBinaryFlags(cmd)
	s.slurm = submit.AddFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		remote, err := s.slurm.Wanted()
		if err != nil {
			return err
		}
		if err := cmp.Or(settleDoubleBinary(), settleProduct(), settlePrecoder(), settle()); err != nil {
			return err
		}
		if remote {
			return s.submit(cmd.Context())
		}
		return s.run(cmd.Context())
	}
	return cmd
}

// run prints what it has, even after an interrupt.
func (s *options) run(ctx context.Context) error {
	found, err := s.Study().Search(ctx, s.SearchOptions)
	if len(found.Designs) == 0 {
		return err
	}
	return errors.Join(show.Search(s.App, found, s.format), err)
}

func (s *options) submit(ctx context.Context) error {
	job, err := s.Study().PlanSearch(ctx, s.SearchOptions)
	if err != nil {
		return err
	}
	return s.slurm.Submit(ctx, s.App, job)
}
