package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

func init() { register(newSearch) }

// usualSearchTime applies when neither --time nor --budget is given.
const usualSearchTime = time.Minute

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
	settle, settlePrecoder := s.flags(cmd), s.precodedFlags(cmd)
	slurm := newSlurmFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		remote, err := slurm.wanted()
		if err != nil {
			return err
		}
		if err := cmp.Or(settlePrecoder(), settle()); err != nil {
			return err
		}
		if remote {
			return s.submit(cmd.Context(), slurm)
		}
		return s.run(cmd.Context())
	}
	s.offerProducts(cmd)
	return cmd
}

// run searches each size in turn, and prints what it has, even after an interrupt.
func (s *searching) run(ctx context.Context) error {
	searches, err := s.searches()
	if err != nil {
		return err
	}
	var result searchResult
	for i := 0; i < len(searches) && err == nil; i++ {
		var found []metrics.Record
		if s.precoder != nil {
			found, err = s.findPrecoded(ctx, searches[i])
		} else {
			found, err = s.find(ctx, searches[i], s.resume)
		}
		if err == nil && s.confirm {
			found, err = s.confirmed(ctx, found, &result)
		}
		if errors.Is(err, search.ErrNothingFound) && len(searches) > 1 {
			s.status.Printf("K=%d: %v", searches[i].K, err)
			err = nil
		}
		result.add(found)
	}
	if len(result.Designs) == 0 {
		return cmp.Or(err, search.ErrNothingFound)
	}
	return errors.Join(s.print(result), err)
}

// searches returns the options of each size. Among several sizes, those that
// cannot work are named and skipped.
func (s *searching) searches() (searches []search.Options, err error) {
	var refusals []error
	for _, k := range s.sizes {
		o := s.options
		o.K = k
		if err := o.Validate(); err != nil {
			refusals = append(refusals, err)
		} else {
			searches = append(searches, o)
		}
	}
	if len(searches) == 0 {
		return nil, refusals[0]
	}
	for _, refusal := range refusals {
		s.status.Printf("skipping a size: %v", refusal)
	}
	return searches, nil
}

// searchKey names the checkpoint of a search.
func searchKey(settings json.RawMessage) string {
	return fmt.Sprintf("search/%x", sha256.Sum256(settings))
}

// find runs one search, showing its progress and storing as it goes.
func (a *app) find(ctx context.Context, o search.Options, resume bool) ([]metrics.Record, error) {
	o.Seed, o.Workers = a.seed, a.workers
	if o.Time == 0 && o.Budget == 0 {
		o.Time = usualSearchTime
	}
	settings, err := json.Marshal(o.Settings)
	if err != nil {
		return nil, err
	}
	store, err := a.writeDB()
	if err != nil {
		return nil, err
	}
	key, origin := searchKey(settings), a.origin(settings)
	if resume {
		if o.Resume, err = store.Checkpoint(key); err != nil {
			return nil, err
		}
		if o.Resume == nil {
			a.status.Printf("%s holds no search of K=%d with these settings and this seed; starting one", a.dbPath(), o.K)
		}
	}
	credit := func(records []metrics.Record) []metrics.Record {
		records = slices.Clone(records)
		for i := range records {
			records[i].Origin = origin
		}
		return records
	}
	o.Save = func(state []byte, found []metrics.Record) error {
		return store.SaveCheckpoint(key, state, credit(found)...)
	}
	start := time.Now()
	o.Progress = func(p search.Progress) {
		a.status.Progress("K=%d  %v  %s  %d shards  %s", o.K, time.Since(start).Round(time.Second), p.Stage, p.Shards, bestSoFar(p.Best))
	}
	found, err := search.Run(ctx, o)
	if errors.Is(err, search.ErrState) && o.Outcomes == nil {
		a.status.Printf("%v; starting afresh", err)
		o.Resume = nil
		found, err = search.Run(ctx, o)
	}
	if len(found) > 0 && o.Q == 0 && o.Start == nil {
		a.warnOfFewLayers(found[0])
	}
	return credit(found), err
}

func bestSoFar(best []metrics.Record) string {
	switch len(best) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("best: dmin %s, multiplicity %s, span %d", distanceCell(best[0]), multiplicityCell(best[0]), best[0].Span)
	}
	distances := make([]string, len(best))
	for i, r := range best {
		distances[i] = fmt.Sprint(r.Dmin.Upper)
	}
	return "best: " + strings.Join(distances, " ")
}

// warnOfFewLayers says when K has left the search little to choose.
func (a *app) warnOfFewLayers(r metrics.Record) {
	const few, usual = 4, 16
	if t := r.Design.(design.Turbo); len(t.Interleaver.S) < few && t.K > few*usual {
		a.status.Printf("K=%d allows only Q=%d, which limits the distance; a multiple of %d allows a far better code", t.K, len(t.Interleaver.S), usual)
	}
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
