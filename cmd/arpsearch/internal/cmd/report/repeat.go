package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/sim"
)

// isForeign reports whether a curve cannot be simulated again, for want of its design or its settings.
func (c *options) isForeign(curve sim.Curve) bool {
	return c.IndexOf(curve.Design) < 0 || curve.Settings == sim.Settings{}
}

// foreign returns the curves that the page must carry as a file.
func (c *options) foreign() (curves []sim.Curve) {
	for _, curve := range c.Curves {
		if c.isForeign(curve) {
			curves = append(curves, curve)
		}
	}
	return curves
}

// commands returns what makes the page again from designs.json, with the very
// frames of each stored point.
func (c *options) commands(title string) ([]string, error) {
	store, err := c.Study().Reader()
	if err != nil {
		return nil, err
	}
	var lines, files []string
	if len(c.Records) > 0 {
		lines, files = []string{"arpsearch import designs.json"}, []string{"designs.json"}
	}
	if c.foreign() != nil {
		files = append(files, "curves.csv")
		if c.isForeign(c.Curves[0]) { // the first curve is the reference
			slices.Reverse(files)
		}
	}
	for i, r := range c.Records {
		if r.Dmin.CountsExact {
			terms := len(r.Dmin.Spectrum)
			lines = append(lines, fmt.Sprintf("arpsearch eval %s --exact --terms %d", c.IDs[i], max(terms, 1)))
		}
	}
	for _, curve := range c.Curves {
		if c.isForeign(curve) {
			continue
		}
		stored, err := store.Points(curve.Design)
		if err != nil {
			return nil, err
		}
		repeats, err := c.simulateCommands(curve, stored)
		if err != nil {
			return nil, err
		}
		lines = append(lines, repeats...)
	}
	again := slices.Concat([]string{"arpsearch", "report"}, files, []string{"--title", title})
	if len(c.Curves) > 0 && c.bler > 0 {
		again = append(again, "--bler", fmt.Sprint(c.bler))
	}
	return append(lines, app.CommandLine(again)), nil
}

// simulateCommands returns a command for each stream of frames in a curve. A
// point that the database does not hold as it is gets the seed of this run.
func (c *options) simulateCommands(curve sim.Curve, stored []db.Point) (lines []string, err error) {
	key, err := json.Marshal(curve.Settings)
	if err != nil {
		return nil, err
	}
	var settings map[string]json.RawMessage // its fields are named as the flags are
	if err := json.Unmarshal(key, &settings); err != nil {
		return nil, err
	}
	if usual, _ := (sim.Settings{}).For(c.Records[c.IndexOf(curve.Design)].Design); usual == curve.Settings {
		clear(settings)
	}
	delete(settings, "revision") // no flag chooses it
	words := []string{"arpsearch", "simulate", curve.Design}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		words = append(words, "--"+strings.ReplaceAll(name, "_", "-")+"="+strings.Trim(string(settings[name]), `"`))
	}
	for _, p := range curve.Points {
		if p.Estimated() {
			lines = append(lines, fmt.Sprintf("%s --ebn0=%v --rare --seed %d # an estimate: agrees within its interval",
				app.CommandLine(words), p.EbN0, c.Seed))
			continue
		}
		streams, frames, remark := []db.Point(nil), int64(0), ""
		for _, s := range stored {
			if s.EbN0 == p.EbN0 && bytes.Equal(s.Settings, key) {
				streams, frames = append(streams, s), frames+s.Frames
			}
		}
		if frames != p.Frames {
			streams, remark = []db.Point{{Frames: p.Frames, Seed: c.Seed}}, " # the seed is not on record"
		}
		for _, s := range streams {
			lines = append(lines, fmt.Sprintf("%s --ebn0=%v --frames %d --errors %[3]d --seed %d%s",
				app.CommandLine(words), p.EbN0, s.Frames, s.Seed, remark))
		}
	}
	return lines, nil
}
