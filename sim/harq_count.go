package sim

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// harqStart names a packet, and what is done with it and with those after it.
type harqStart struct {
	Seed          uint64  `json:"seed"`
	EsN0          float64 `json:"esn0_db"`
	Transmissions int     `json:"transmissions"`
	First         int64   `json:"first"`
}

// harqCount adds up consecutive packets, by sub-packet. Placed is Sent without
// the missed and the misplaced.
type harqCount struct {
	harqStart
	Sent       []int64 `json:"sent"`
	Placed     []int64 `json:"placed"`
	Delivered  []int64 `json:"delivered"`
	Undetected int64   `json:"undetected_errors"`
}

func newHARQCount(start harqStart) *harqCount {
	n := start.Transmissions
	return &harqCount{harqStart: start, Sent: make([]int64, n), Placed: make([]int64, n), Delivered: make([]int64, n)}
}

func (c *harqCount) add(o *harqCount) {
	for i := range c.Sent {
		c.Sent[i] += o.Sent[i]
		c.Placed[i] += o.Placed[i]
		c.Delivered[i] += o.Delivered[i]
	}
	c.Undetected += o.Undetected
}

// end returns the packet after the last.
func (c *harqCount) end() int64 { return c.First + c.Sent[0] }

func (c *harqCount) lost() int64 {
	lost := c.Sent[0]
	for _, count := range c.Delivered {
		lost -= count
	}
	return lost
}

// count returns the count of some packets, and runs those that h has not yet run.
func (h *HARQ) count(ctx context.Context, esn0 float64, transmissions int, packets frames) (*harqCount, error) {
	start := harqStart{h.Seed, esn0, transmissions, packets.first}
	total := newHARQCount(start)
	if err := checkSNR("Es/N0", esn0); err != nil {
		return total, err
	}
	if packets.end <= packets.first || packets.end > maxFrames {
		return total, bad.Inputf("the number of packets must lie between 1 and 2^60")
	}
	total = h.counted(start, packets.end)
	start.First = total.end()
	if start.First == packets.end {
		return total, nil
	}
	added := newHARQCount(start)
	run := func(w *harqWorker, ctx context.Context, f frames) *harqCount { return w.run(ctx, start, f) }
	err := count(ctx, &h.crew, h.Workers, frames{start.First, packets.end}, run, func(c *harqCount) (int64, error) {
		if added.Sent[0] == 0 && c.Sent[0] > 0 {
			h.runs[start] = append(h.runs[start], added)
		}
		added.add(c)
		if h.Progress == nil {
			return packets.end - added.end(), nil
		}
		return packets.end - added.end(), h.Progress()
	})
	total.add(added)
	return total, err
}

// counted adds up the chain of finished runs that leads farthest from start towards end.
// Runs of several tasks may overlap, so the first that fits can lead nowhere.
func (h *HARQ) counted(start harqStart, end int64) *harqCount {
	chains, reached := []*harqCount{newHARQCount(start)}, map[int64]bool{}
	for i := 0; i < len(chains); i++ {
		next := start
		next.First = chains[i].end()
		for _, run := range h.runs[next] {
			usable := run.end() == end || run.end() < end && run.end()%codec.Lanes == 0
			if !usable || reached[run.end()] {
				continue
			}
			longer := newHARQCount(start)
			longer.add(chains[i])
			longer.add(run)
			chains, reached[run.end()] = append(chains, longer), true
		}
	}
	return slices.MaxFunc(chains, func(a, b *harqCount) int { return cmp.Compare(a.end(), b.end()) })
}

// Share runs the packets first..end-1 of a Point, where first is a multiple of
// codec.Lanes. Its result is in the Checkpoint.
func (h *HARQ) Share(ctx context.Context, esn0 float64, first, end int64) error {
	if first < 0 || first%codec.Lanes != 0 {
		return bad.Inputf("a share starts at a multiple of %d packets, not at %d", codec.Lanes, first)
	}
	_, err := h.count(ctx, snap(esn0), len(h.plan.SubPackets), frames{first, end})
	return err
}

// Checkpoint returns, as JSON, the counts of all the packets that h has run or resumed.
func (h *HARQ) Checkpoint() ([]byte, error) {
	all := []*harqCount{}
	for _, runs := range h.runs {
		all = append(all, runs...)
	}
	return json.Marshal(all)
}

// Resume adds the Checkpoint of a simulator with the same plan, settings and
// share of misses. Point and Needed then give what they would have given,
// without running those packets again.
func (h *HARQ) Resume(checkpoint []byte) error {
	var all []*harqCount
	unsound := func(c *harqCount) bool {
		return c == nil || c.Transmissions < 1 || len(c.Sent) != c.Transmissions || len(c.Placed) != c.Transmissions ||
			len(c.Delivered) != c.Transmissions || c.Sent[0] < 1 || c.Sent[0] > maxFrames || c.lost() < 0
	}
	if json.Unmarshal(checkpoint, &all) != nil || slices.ContainsFunc(all, unsound) {
		return bad.Inputf("the checkpoint of hybrid ARQ is damaged")
	}
	for _, c := range all {
		h.runs[c.harqStart] = append(h.runs[c.harqStart], c)
	}
	return nil
}
