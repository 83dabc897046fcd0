package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/search/finder"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

func init() { register(newSearch) }

// searching is one run of search.
type searching struct {
	*app
	options search.Options
	sizes   []int
	resume  bool
	format  term.Format
	// confirmation is used under --confirm.
	confirm      bool
	confirmation simulation
	// precoder is set under --precoded.
	precoder *design.Precoder
	product  bool
}

func newSearch(a *app) *cobra.Command {
	s := &searching{app: a}
	cmd := &cobra.Command{
		Use:   "search",
		Short: "Find designs for a block length and a rate",
		Long: `Search finds ARP interleavers of high minimum distance. It chooses the masks, Q and the class map
too, unless flags fix them. Each design gets the standard check of eval before it is ranked and
stored, and Ctrl-C keeps what was found.

The same --seed and --budget give the same designs on any machine and any number of workers.`,
		Example: `  arpsearch search --k 1504 --rate 4/5 --time 60s
  arpsearch search --k 96 --rate 8/9 --compatible 1/3
  arpsearch search --k 40:8:128 --rate 1/2 --budget 8
  arpsearch search --k 6144 --x 01111110 --y 11000001 --parallelism 32 --min-span 64
  arpsearch search --k 400 --rate 2/3 --target-bler 1e-5 --confirm --modulation 16qam
  arpsearch search --product --k 424 --rate 1/2
  arpsearch search --improve r1-167413:6:48:2/3`,
		GroupID: groupDesign,
		Args:    cobra.NoArgs,
	}
	settle, settlePrecoder, settleProduct := s.flags(cmd), s.precodedFlags(cmd), s.productFlags(cmd)
	slurm := newSlurmFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		remote, err := slurm.wanted()
		if err != nil {
			return err
		}
		if err := cmp.Or(settleProduct(), settlePrecoder(), settle()); err != nil {
			return err
		}
		if remote {
			return s.submit(cmd.Context(), slurm)
		}
		return s.run(cmd.Context())
	}
	return cmd
}

// run searches each size in turn, and prints what it has, even after an interrupt.
func (s *searching) run(ctx context.Context) error {
	requests, err := s.requests()
	if err != nil {
		return err
	}
	f := s.newFinder(s.options.Budget, s.options.Time)
	f.Resume = s.resume
	if f.Store, err = s.writeDB(); err != nil {
		return err
	}
	var result searchResult
	for i := 0; i < len(requests) && err == nil; i++ {
		var found []metrics.Record
		found, err = f.Find(ctx, requests[i])
		if err == nil && s.confirm {
			found, err = s.confirmed(ctx, found, &result)
		}
		if errors.Is(err, search.ErrNothingFound) && len(requests) > 1 {
			s.status.Printf("K=%d: %v", requests[i].Settings.K, err)
			err = nil
		}
		result.add(found)
	}
	if len(result.Designs) == 0 {
		return cmp.Or(err, search.ErrNothingFound)
	}
	return errors.Join(s.print(result), err)
}

// requests returns the request of each size. Among several sizes, those that
// cannot work are named and skipped.
func (s *searching) requests() (requests []finder.Request, err error) {
	var refusals []error
	for _, k := range s.sizes {
		r := finder.Request{Settings: s.options.Settings, Precoder: s.precoder, Product: s.product}
		r.Settings.K, r.Settings.Seed = k, s.seed
		if err := r.Validate(); err != nil {
			refusals = append(refusals, err)
		} else {
			requests = append(requests, r)
		}
	}
	if len(requests) == 0 {
		return nil, refusals[0]
	}
	for _, refusal := range refusals {
		s.status.Printf("skipping a size: %v", refusal)
	}
	return requests, nil
}

// newFinder returns a finder that reports to the terminal. It has no store yet.
func (a *app) newFinder(budget int, limit time.Duration) finder.Finder {
	progress := func(k int, elapsed time.Duration, p search.Progress) {
		a.status.Progress("K=%d  %v  %s  %d shards  %s",
			k, elapsed.Round(time.Second), p.Stage, p.Shards, bestSoFar(p.Best))
	}
	return finder.Finder{
		Origin: a.origin(nil), Budget: budget, Time: limit, Workers: a.workers,
		Notice: a.status.Printf, Progress: progress,
	}
}

func bestSoFar(best []metrics.Record) string {
	switch len(best) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("best: dmin %s, multiplicity %s, span %d",
			distanceCell(best[0]), multiplicityCell(best[0]), best[0].Span)
	}
	distances := make([]string, len(best))
	for i, r := range best {
		distances[i] = fmt.Sprint(r.Dmin.Upper)
	}
	return "best: " + strings.Join(distances, " ")
}

// parseSizes reads block lengths: numbers and START:STEP:STOP ranges between
// commas, or lte for the sizes of that standard.
func parseSizes(text string) (sizes []int, err error) {
	const maxSizes = 10000
	if strings.EqualFold(text, "lte") {
		return lteSizes()
	}
	for item := range strings.SplitSeq(text, ",") {
		var v []int
		for field := range strings.SplitSeq(item, ":") {
			k, err := count[int](field)
			if err != nil {
				return nil, bad.Inputf("%q is no block length; write 1504, 48,96, START:STEP:STOP or lte", field)
			}
			v = append(v, k)
		}
		if len(v) == 1 {
			v = []int{v[0], 1, v[0]}
		}
		if len(v) != 3 || v[2] < v[0] {
			return nil, bad.Inputf("a range of sizes is START:STEP:STOP with START up to STOP, such as 40:8:128")
		}
		if (v[2]-v[0])/v[1] >= maxSizes-len(sizes) {
			return nil, bad.Inputf("that is more than the limit of %d sizes; take a longer step", maxSizes)
		}
		for k := v[0]; k <= v[2]; k += v[1] {
			if !slices.Contains(sizes, k) {
				sizes = append(sizes, k)
			}
		}
	}
	return sizes, nil
}
