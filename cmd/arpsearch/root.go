package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// The groups under which --help lists a command: its GroupID.
const (
	groupDesign   = "design"
	groupSimulate = "simulate"
	groupFiles    = "files"
	groupKeep     = "keep"
)

// commands is filled by register, from the init of each command's file.
var commands []func(*app) *cobra.Command

func register(constructors ...func(*app) *cobra.Command) {
	commands = append(commands, constructors...)
}

// release is set by the linker in release builds.
var release string

// version returns the release, or else what the Go tool recorded of the source.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func newRoot(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "arpsearch",
		Short: "Design turbo codes",
		Long: `Arpsearch designs turbo codes. It searches for ARP interleavers and puncturing masks,
proves minimum distances, and confirms designs by simulation.

Results go to standard output, progress and warnings to standard error.
Exit status: 0 done, 1 failed, 2 bad input, 130 interrupted with the work saved.`,
		Example: `  arpsearch search --k 1504 --rate 4/5 --time 60s
  arpsearch list --k 1504
  arpsearch eval r1-167413:6:48:2/3 --exact`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetArgs(a.args)
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages ", ".FlagUsagesWrapped 100 "))
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ToLower(strings.ReplaceAll(name, "_", "-")))
	})
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print the results as JSON")
	flags.StringVar(&a.dbFlag, "db", "", "the database `FILE` (default $ARPSEARCH_DB, else arpsearch.db)")
	flags.Uint64Var(&a.seed, "seed", 1, "the seed `N` of everything random")
	flags.IntVar(&a.workers, "workers", 0, "use `N` threads (default all cores)")
	root.AddGroup(
		&cobra.Group{ID: groupDesign, Title: "Find and measure designs:"},
		&cobra.Group{ID: groupSimulate, Title: "Run them:"},
		&cobra.Group{ID: groupFiles, Title: "Files and pictures:"},
		&cobra.Group{ID: groupKeep, Title: "Keep results:"})
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	root.AddCommand(&cobra.Command{Use: "designs", Short: "The ways to name a DESIGN", Long: resolve.Help})
	root.SetFlagErrorFunc(suggestFlag)
	a.prepare(root)
	return root
}

// defaultWorkers returns the cores that Slurm granted, since a task may see all
// those of its node, and elsewhere all cores.
func defaultWorkers() int {
	if granted, err := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")); err == nil && granted > 0 {
		return min(granted, maxWorkers)
	}
	return runtime.GOMAXPROCS(0)
}

// prepare makes each command check the shared flags and mark its start: an
// error before that is cobra's, about the command line.
func (a *app) prepare(cmd *cobra.Command) {
	for _, sub := range cmd.Commands() {
		a.prepare(sub)
	}
	if cmd.HasParent() && cmd.HasSubCommands() && !cmd.Runnable() {
		// Cobra would take a mistyped subcommand for a request for help.
		cmd.Args = cobra.NoArgs
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	if cmd.ValidArgsFunction == nil && strings.Contains(cmd.Use, "DESIGN") {
		cmd.ValidArgsFunction = a.completeDesign
	}
	cmd.Flags().VisitAll(makeDecimal)
	cmd.PersistentFlags().VisitAll(makeDecimal)
	body := cmd.RunE
	if body == nil {
		return
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		a.started = true
		if a.workers < 0 || a.workers > maxWorkers {
			return bad.Inputf("--workers is %d; it must be 1 to %d, or 0 for all cores", a.workers, maxWorkers)
		}
		if a.workers == 0 {
			a.workers = defaultWorkers()
		}
		if cmd.Annotations[savesNothing] != "" {
			return a.runUntilSignal(func() error { return body(cmd, args) })
		}
		return body(cmd, args)
	}
}
