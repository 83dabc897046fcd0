// Package root joins the commands into the program, and runs a command line.
package root

import (
	"context"
	"errors"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/compare"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/db"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/decode"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/encode"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/eval"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/exit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/export"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/figures"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/harq"
	importcmd "github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/import"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/list"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/masks"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/name"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/note"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/report"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/search"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/simulate"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/tables"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/tune"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Exit statuses.
const (
	ExitDone        = 0
	ExitFailed      = 1
	ExitBadInput    = 2
	ExitInterrupted = 130
)

const maxWorkers = 4096

// Program is the tree of commands of one run.
type Program struct {
	*cobra.Command
	app *app.App
	// started is set once a command runs: an error before that is cobra's, about the command line.
	started bool
}

// Run executes the command line, closes the app, and returns the exit status.
func (p *Program) Run() int {
	cmd, err := p.ExecuteContextC(p.app.Interrupt)
	if err != nil && !p.started {
		err = bad.Inputf("%w\nRun '%s --help' for usage.", err, cmd.CommandPath())
	}
	err = p.app.Close(err)
	switch {
	case err == nil:
		return ExitDone
	case errors.Is(err, context.Canceled):
		p.app.Fail("interrupted")
		return ExitInterrupted
	}
	p.app.Fail(err.Error())
	if errors.Is(err, bad.ErrInput) {
		return ExitBadInput
	}
	return ExitFailed
}

// usageTemplate is cobra's, with its two lists of flags replaced by our groups.
var usageTemplate = sync.OnceValue(func() string {
	cobra.AddTemplateFunc("groupedFlags", option.Help)
	lists := regexp.MustCompile(`(?s)Flags:\n\{\{\.LocalFlags.*\.InheritedFlags[^}]*\}\}`)
	return lists.ReplaceAllString(new(cobra.Command).UsageTemplate(), "{{groupedFlags .}}")
})

// New returns the program with all its commands.
func New(a *app.App) *Program {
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
		Version:       a.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetArgs(a.Args)
	root.SetIn(a.Stdin)
	root.SetOut(a.Stdout)
	root.SetErr(a.Stderr)
	root.SetUsageTemplate(usageTemplate())
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ToLower(strings.ReplaceAll(name, "_", "-")))
	})
	flags := root.PersistentFlags()
	flags.BoolVar(&a.JSON, "json", false, "print the results as JSON")
	flags.StringVar(&a.DB, "db", "", "the database `FILE` (default $ARPSEARCH_DB, else arpsearch.db)")
	flags.Uint64Var(&a.Seed, "seed", 1, "the seed `N` of everything random")
	flags.IntVar(&a.Workers, "workers", 0, "use `N` threads (default all cores)")
	root.AddGroup(
		&cobra.Group{ID: app.GroupDesign, Title: "Find and measure designs:"},
		&cobra.Group{ID: app.GroupSimulate, Title: "Run them:"},
		&cobra.Group{ID: app.GroupFiles, Title: "Files and pictures:"},
		&cobra.Group{ID: app.GroupKeep, Title: "Keep results:"})
	root.AddCommand(
		cluster.New(a),
		compare.New(a),
		tune.New(a),
		db.New(a),
		decode.New(a),
		encode.New(a),
		eval.New(a),
		exit.New(a),
		export.New(a),
		figures.New(a),
		harq.New(a),
		importcmd.New(a),
		list.New(a),
		masks.New(a),
		name.New(a),
		note.New(a),
		plot.New(a),
		report.New(a),
		search.New(a),
		simulate.New(a),
		tables.New(a),
	)
	root.AddCommand(&cobra.Command{Use: "designs", Short: "The ways to name a DESIGN", Long: resolve.Help})
	root.SetFlagErrorFunc(suggestFlag)
	p := &Program{Command: root, app: a}
	p.prepare(root)
	return p
}

// defaultWorkers returns the cores that Slurm granted, since a task may see all
// those of its node, and elsewhere all cores.
func defaultWorkers() int {
	if granted, err := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")); err == nil && granted > 0 {
		return min(granted, maxWorkers)
	}
	return runtime.GOMAXPROCS(0)
}

// prepare makes each command check the shared flags and mark its start.
func (p *Program) prepare(cmd *cobra.Command) {
	a := p.app
	for _, sub := range cmd.Commands() {
		p.prepare(sub)
	}
	if cmd.HasParent() && cmd.HasSubCommands() && !cmd.Runnable() {
		// Cobra would take a mistyped subcommand for a request for help.
		cmd.Args = cobra.NoArgs
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	if cmd.ValidArgsFunction == nil && strings.Contains(cmd.Use, "DESIGN") {
		cmd.ValidArgsFunction = a.CompleteDesign
	}
	cmd.Flags().VisitAll(makeDecimal)
	cmd.PersistentFlags().VisitAll(makeDecimal)
	body := cmd.RunE
	if body == nil {
		return
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		p.started = true
		if a.Workers < 0 || a.Workers > maxWorkers {
			return bad.Inputf("--workers is %d; it must be 1 to %d, or 0 for all cores", a.Workers, maxWorkers)
		}
		if a.Workers == 0 {
			a.Workers = defaultWorkers()
		}
		a.LockWait = option.Time(cmd)
		if cmd.Annotations[app.SavesNothing] != "" {
			return a.RunUntilSignal(func() error { return body(cmd, args) })
		}
		return body(cmd, args)
	}
}
