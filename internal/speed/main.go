//go:build unix

// Command speed prints the speed figures of docs/performance.md. It measures
// the decoder and the simulator beside IT++, whose small driver it compiles,
// and beside any AFF3CT programs that are given as arguments.
//
// A shared machine drifts, so all cases run in turn, many times over, and each
// ratio is the median of the ratios within a round. A case on one core is timed
// by the CPU time that it takes, and one on two by the clock.
package main

import (
	"context"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"text/tabwriter"
	"time"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

//go:embed itpp/decode.cpp
var driver string

var (
	rounds = flag.Int("rounds", 7, "measure each case this many times")
	only   = flag.String("only", "", "measure only the cases whose name matches this regular expression, "+
		"and what they are compared with")
	span = flag.Duration("time", 300*time.Millisecond, "the length of one measurement")
)

// subject is one row. Its measure returns information Mb/s.
type subject struct {
	name    string
	measure func() float64
	base    *subject // what the last column compares it with, or nil
	speeds  []float64
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// cpuSeconds returns the CPU time that this process has used.
func cpuSeconds() float64 {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

func output(cmd *exec.Cmd) string {
	cmd.Stderr = os.Stderr
	return string(must(cmd.Output()))
}

func itpp(folder string) *subject {
	program := filepath.Join(folder, "decode")
	compile := exec.Command("g++", "-O2", "-x", "c++", "-", "-o", program, "-litpp")
	compile.Stdin = strings.NewReader(driver)
	output(compile)
	return &subject{name: "IT++ decoder, lte:1504", measure: func() float64 {
		speed := output(exec.Command(program, "1504", fmt.Sprint(span.Seconds())))
		return must(strconv.ParseFloat(strings.TrimSpace(speed), 64))
	}}
}

// aff3ct runs AFF3CT's whole simulation with its fastest modules. The time of a
// very short run is taken off, so that its start does not count.
func aff3ct(program string, base *subject) *subject {
	const arguments = "-C TURBO -K 1504 -m 1 -M 1 -i 8 -t 1 -e 1000000 --ter-freq 0 --enc-sub-std LTE " +
		"--dec-sub-implem VERY_FAST --dec-sub-simd INTER --dec-sf-type LTE_VEC --dec-sub-max MAX " +
		"--src-implem FAST --mdm-implem FAST --chn-implem FAST --qnt-implem FAST -n"
	run := func(limit int) (frames, seconds float64) {
		cmd := exec.Command(program, append(strings.Fields(arguments), strconv.Itoa(limit))...)
		for line := range strings.Lines(output(cmd)) {
			if groups := strings.Split(line, "||"); len(groups) == 3 && !strings.Contains(line, "#") {
				return must(strconv.ParseFloat(strings.Fields(groups[1])[0], 64)), cmd.ProcessState.UserTime().Seconds()
			}
		}
		log.Fatalf("%s printed no result", program)
		return 0, 0
	}
	return &subject{name: filepath.Base(program) + " simulation, lte:1504", base: base, measure: func() float64 {
		few, start := run(32)
		many, total := run(8192)
		return (many - few) * 1504 / (total - start) / 1e6
	}}
}

func decoder(name string, base *subject) *subject {
	c := must(sim.NewCodec(must(published.Lookup(name)).Design, codec.Options{}))
	k, n := c.Size()
	llr, decided := kernel.Vectors(n), make([]codec.Bits, k)
	channel.New(channel.BPSK, channel.AWGN, n).Transmit(llr, make([]codec.Bits, n), -3, 1)
	return &subject{name: "decoder, " + name, base: base, measure: func() float64 {
		start, used, bits := time.Now(), cpuSeconds(), 0
		for ; time.Since(start) < *span; bits += k * codec.Lanes {
			c.Decode(decided, llr)
		}
		return float64(bits) / (cpuSeconds() - used) / 1e6
	}}
}

func simulation(name, remark string, ebn0 float64, workers int, settings sim.Settings, base *subject) *subject {
	d := must(published.Lookup(name)).Design
	s := must(sim.New(d, settings))
	s.Workers = workers
	k, _ := d.Size()
	frames := int64(workers * codec.Lanes)
	measure := func() float64 {
		used := cpuSeconds()
		c := must(s.Count(context.Background(), sim.Shard{EbN0: ebn0, Limit: sim.Limit{Frames: frames}}))
		if workers == 1 {
			c.Seconds = max(cpuSeconds()-used, 1e-4)
		}
		frames = int64(float64(c.Frames)*span.Seconds()/c.Seconds)/codec.Lanes*codec.Lanes + codec.Lanes
		return float64(c.Frames) * float64(k) / c.Seconds / 1e6
	}
	measure()
	measure()
	return &subject{name: "simulation, " + name + remark, base: base, measure: measure}
}

func subjects(yardstick *subject) []*subject {
	with := func(o codec.Options) sim.Settings { return sim.Settings{Options: o} }
	alone, whole := decoder("lte:1504", nil), simulation("lte:1504", "", 1, 1, sim.Settings{}, nil)
	all := []*subject{
		yardstick, alone, decoder("lte:96", alone), decoder("lte:6144", alone), whole,
		simulation("lte:96", "", 1, 1, sim.Settings{}, whole),
		simulation("lte:6144", "", 1, 1, sim.Settings{}, whole),
		simulation("lte:1504", ", 2 workers", 1, 2, sim.Settings{}, whole),
		simulation("lte:1504", ", 64QAM and fading", 1, 1,
			sim.Settings{Modulation: "64qam", Channel: "rayleigh"}, whole),
		simulation("lte:1504", ", maxlog", 1, 1, with(codec.Options{Algorithm: codec.MaxLog}), whole),
		simulation("lte:1504", ", logmap", 1, 1, with(codec.Options{Algorithm: codec.LogMAP}), whole),
		simulation("r1-167414:992:1/5", "", 1, 1, sim.Settings{}, whole),
		simulation("r1-167414:992:1/12", "", 1, 1, sim.Settings{}, whole),
	}
	// These points are where each code reaches a BLER of 1e-4.
	for _, c := range []struct {
		name string
		ebn0 float64
	}{{"lte:1504", 1}, {"r1-167413:6:1504:4/5", 3.5}, {"r1-167414:96:1/2", 3.8}} {
		full := simulation(c.name, fmt.Sprintf(", %g dB", c.ebn0), c.ebn0, 1, sim.Settings{}, nil)
		all = append(all, full)
		for _, stop := range []codec.Stop{codec.StopAgreement, codec.StopCRC, codec.StopGenie} {
			label := fmt.Sprintf(", %g dB, stop %s", c.ebn0, stop)
			all = append(all, simulation(c.name, label, c.ebn0, 1, with(codec.Options{Stop: stop}), full))
		}
	}
	for _, program := range flag.Args() {
		all = append(all, aff3ct(program, whole))
	}
	return all
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

func (s *subject) times(base *subject) float64 {
	ratios := slices.Clone(s.speeds)
	for i, speed := range base.speeds {
		ratios[i] /= speed
	}
	return median(ratios)
}

func main() {
	flag.Parse()
	folder := must(os.MkdirTemp("", "speed"))
	defer os.RemoveAll(folder)
	yardstick := itpp(folder)
	all, wanted := subjects(yardstick), must(regexp.Compile(*only))
	all = slices.DeleteFunc(slices.Clone(all), func(s *subject) bool {
		return s != yardstick && !slices.ContainsFunc(all, func(o *subject) bool {
			return (o == s || o.base == s) && wanted.MatchString(o.name)
		})
	})
	for range max(*rounds, 1) {
		for _, s := range all {
			s.speeds = append(s.speeds, s.measure())
		}
	}
	fmt.Printf("Kernel %s; one core and 8 full iterations unless stated.\n", kernel.Name())
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "case\tMb/s\ttimes IT++\ttimes")
	for _, s := range all {
		fmt.Fprintf(table, "%s\t%.3g\t%.3g\t", s.name, median(s.speeds), s.times(yardstick))
		if s.base != nil {
			fmt.Fprintf(table, "%.2f %s", s.times(s.base), s.base.name)
		}
		fmt.Fprintln(table)
	}
	table.Flush()
}
