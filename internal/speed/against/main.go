// Command against times the whole simulations of one arpsearch program beside
// those of an older one, and fails if any count differs:
//
//	against OLD NEW
//
// NEW runs on each vector kernel that the CPU has. A shared machine drifts, so all
// runs take turns, many times over, and each ratio is the median of the ratios
// within a round. A run is timed by its CPU time, less that of a run of one batch.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

var (
	rounds = flag.Int("rounds", 9, "measure each case this many times")
	only   = flag.String("only", "", "measure only the first case and those that match this regular expression")
)

// scenario is one simulation. Its frames take the first release about half a second.
type scenario struct {
	name, arguments string
	frames          int
}

func scenarios() []scenario {
	polynomials := func(feedback, feedforward string, frames int) scenario {
		const arp = "--k 1504 --p 1489 --s 1391,973,593,441,836,1304,443,715 --ebn0 0.6"
		return scenario{
			feedback + "/" + feedforward + ", K=1504",
			arp + " --feedback " + feedback + " --feedforward " + feedforward, frames,
		}
	}
	rate := func(rate string) scenario {
		return scenario{"rate " + rate + ", K=992", "r1-167414:992:" + rate + " --ebn0 0", 8000}
	}
	// At these points the BLER is near 1e-5.
	stopping := func(name, ebn0, rule string) scenario {
		return scenario{name + ", " + ebn0 + " dB, " + rule, name + " --ebn0 " + ebn0 + " --stop " + rule, 32000}
	}
	return []scenario{
		polynomials("13", "15", 16000), polynomials("13", "17", 8000), polynomials("15", "13", 8000),
		polynomials("13", "16", 8000), polynomials("23", "35", 4800), polynomials("23", "33", 4800),
		rate("1/6"), rate("1/8"), rate("1/12"),
		stopping("lte:1504", "1.15", "agreement"), stopping("lte:1504", "1.15", "crc"),
		stopping("r1-167413:6:1504:4/5", "3.7", "agreement"),
	}
}

// program is a binary with the kernel that it is told to use, if any.
type program struct{ path, kernel string }

type counts struct {
	Frames      int64 `json:"frames"`
	BlockErrors int64 `json:"block_errors"`
	BitErrors   int64 `json:"bit_errors"`
	Iterations  int64 `json:"iterations"`
}

// simulate returns the counts of a run and its CPU time in seconds.
func (p program) simulate(s scenario, frames int) (counts, float64, error) {
	limit := strconv.Itoa(frames)
	arguments := []string{"simulate", "--json", "--no-store", "--workers", "1", "--frames", limit, "--errors", limit}
	cmd := exec.Command(p.path, append(arguments, strings.Fields(s.arguments)...)...)
	cmd.Env = append(os.Environ(), "ARPSEARCH_KERNEL="+p.kernel)
	var warnings strings.Builder
	cmd.Stderr = &warnings
	output, err := cmd.Output()
	if err != nil {
		return counts{}, 0, fmt.Errorf("%v: %w\n%s", cmd, err, &warnings)
	}
	var result struct{ Curves []struct{ Points []counts } }
	if err := json.Unmarshal(output, &result); err != nil || len(result.Curves) == 0 || result.Curves[0].Points == nil {
		return counts{}, 0, errors.Join(fmt.Errorf("%v printed no point", cmd), err)
	}
	return result.Curves[0].Points[0], (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), nil
}

// series is the seconds for a frame, round by round.
type series []float64

func (s series) median() float64 { return slices.Sorted(slices.Values(s))[len(s)/2] }

func (s series) over(base series) float64 {
	ratios := slices.Clone(s)
	for i := range ratios {
		ratios[i] /= base[i]
	}
	return ratios.median()
}

// measure adds a round to the series of each program.
func measure(s scenario, programs []program, times []series) error {
	var first counts
	for i, p := range programs {
		_, start, err := p.simulate(s, kernel.Lanes)
		if err != nil {
			return err
		}
		c, total, err := p.simulate(s, s.frames+kernel.Lanes)
		if err != nil {
			return err
		}
		if i == 0 {
			first = c
		}
		if c != first {
			return fmt.Errorf("%s: kernel %s counts %+v, and the older program %+v", s.name, p.kernel, c, first)
		}
		times[i] = append(times[i], (total-start)/float64(s.frames))
	}
	return nil
}

func report(cases []scenario, programs []program, times [][]series) error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "case\told, µs a frame")
	for _, p := range programs[1:] {
		fmt.Fprintf(table, "\t%s: speed over old\ttime over 13/15", p.kernel)
	}
	for c, s := range cases {
		fmt.Fprintf(table, "\n%s\t%.1f", s.name, 1e6*times[c][0].median())
		for p := 1; p < len(programs); p++ {
			fmt.Fprintf(table, "\t%.2f\t%.2f", times[c][0].over(times[c][p]), times[c][p].over(times[0][p]))
		}
	}
	fmt.Fprintln(table, "\nAll counts are equal.")
	return table.Flush()
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	if flag.NArg() != 2 {
		log.Fatal("give two arpsearch programs, the older first")
	}
	programs := []program{{path: flag.Arg(0)}}
	for _, name := range kernel.Names()[min(1, len(kernel.Names())-1):] {
		programs = append(programs, program{flag.Arg(1), name})
	}
	var cases []scenario
	var times [][]series
	for i, s := range scenarios() {
		if i == 0 || wanted.MatchString(s.name) {
			cases, times = append(cases, s), append(times, make([]series, len(programs)))
		}
	}
	for range max(*rounds, 1) {
		for i, s := range cases {
			if err := measure(s, programs, times[i]); err != nil {
				log.Fatal(err)
			}
		}
	}
	if err := report(cases, programs, times); err != nil {
		log.Fatal(err)
	}
}
