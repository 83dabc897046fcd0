//go:build unix

package cluster

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// standIn plays each of Slurm's commands. It logs its call, with any variable
// that would mislead the real one, and prints the answer for that call.
const standIn = `#!/bin/sh
here=$(dirname "$0") name=$(basename "$0")
echo "$name $* $(env | grep -E '^(SQUEUE|SCANCEL|SBATCH)_')" >>"$here/calls"
answer=$here/$name.$(grep -c "^$name " "$here/calls")
if grep -qs error: "$answer"; then cat "$answer" >&2; exit 1; fi
cat "$answer" 2>/dev/null || true
`

// site is a job of four tasks, called "a", under stand-ins for Slurm.
type site struct {
	*Job
	t   *testing.T
	bin string
}

func newSite(t *testing.T, options string) site {
	job, err := created(t, t.TempDir(), 4, 4)
	if err != nil {
		t.Fatal(err)
	}
	job.Name, job.Sbatch = "a", strings.Fields(options)
	s := site{job, t, t.TempDir()}
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		s.write(filepath.Join(s.bin, name), standIn)
	}
	t.Setenv("PATH", s.bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	return s
}

func (s site) write(path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
		s.t.Fatal(err)
	}
}

// answer sets what a call prints; "sbatch.2" is the second of sbatch.
func (s site) answer(call, text string) { s.write(filepath.Join(s.bin, call), text) }

func (s site) submit() Submission {
	s.t.Helper()
	submission, err := s.Submit(s.t.Context())
	if err != nil {
		s.t.Fatal(err)
	}
	return submission
}

// expect compares the options of all calls of a command.
func (s site) expect(name string, want ...string) {
	s.t.Helper()
	calls, _ := os.ReadFile(filepath.Join(s.bin, "calls"))
	var got []string
	for line := range strings.Lines(string(calls)) {
		if options, ok := strings.CutPrefix(line, name+" "); ok {
			got = append(got, strings.TrimSpace(options))
		}
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("%s was called with\n%s\nwant\n%s", name, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

const (
	asking     = "--me --all --noheader --array --name=a,a-collect --format=%F %K %T %j"
	tasks      = "--parsable --job-name=a --array="
	collecting = "--parsable --job-name=a-collect --dependency=afterany:"
)

func TestJobIDIsFoundInWhatSbatchPrints(t *testing.T) {
	for printed, cluster := range map[string]string{
		"12\n":      "",
		"12;west\n": "west",
		"Welcome; your hours left:\n5000\n12;west\n": "west",
		"12\nCharged to project 7\n":                 "",
		"Submitted batch job 12 on cluster west\r\n": "west",
	} {
		s := newSite(t, "")
		s.answer("sbatch.1", printed)
		s.answer("sbatch.2", "13\n")
		if got := s.submit(); got.Array != "12" || got.Collect != "13" || got.Cluster != cluster {
			t.Errorf("%q gives %+v", printed, got)
		}
	}
}

func TestSilentSbatch(t *testing.T) {
	s := newSite(t, "--quiet -M east,west -Q")
	const queue = "CLUSTER: east\nCLUSTER: west\n12 0 PENDING a\n"
	s.answer("squeue.2", queue)
	s.answer("squeue.3", queue+"13 N/A PENDING a-collect\n")
	got, _ := json.Marshal(s.submit())
	if string(got) != `{"tasks":[0,1,2,3],"array_job":"12","collect_job":"13","cluster":"west"}` {
		t.Errorf("submitted %s", got)
	}
	s.expect("sbatch", "--clusters=east,west "+tasks+"0-3 task.sh", "--clusters=west "+collecting+"12 collect.sh")

	_, err := newSite(t, "--test-only").Submit(t.Context())
	if err == nil || !strings.Contains(err.Error(), "no job id") {
		t.Errorf("a job that was never queued gives %v", err)
	}
}

func TestJobIsFollowedOnTheClusterThatTookIt(t *testing.T) {
	s := newSite(t, "--clusters=east,west")
	for call, text := range map[string]string{
		"sbatch.1": "12;west", "sbatch.2": "13;west", "sbatch.3": "14;west", "sbatch.4": "15;west",
		"squeue.2": "CLUSTER: west\n12 1 RUNNING a\n",
	} {
		s.answer(call, text)
	}
	s.submit()
	s.submit()
	if err := s.Cancel(t.Context()); err != nil {
		t.Fatal(err)
	}
	const west = "--clusters=west"
	s.expect("squeue", asking+" --clusters=east,west", asking+" "+west)
	s.expect("sbatch", "--clusters=east,west "+tasks+"0-3 task.sh", west+" "+collecting+"12 collect.sh",
		west+" "+tasks+"0,2-3 task.sh", west+" "+collecting+"12:14 collect.sh")
	s.expect("scancel", "--me --name=a-collect "+west, "--me --name=a "+west)
}

func TestOnlyDeadTasksAreSubmittedAgain(t *testing.T) {
	s := newSite(t, "")
	for _, name := range []string{"SQUEUE_PARTITION", "SQUEUE_STATES", "SCANCEL_STATE"} {
		t.Setenv(name, "other")
	}
	const queue = `Maintenance on Friday
11 0 RUNNING a
9 0 FAILED a
10 1 TIMEOUT a
10 2 CANCELLED a
10 3 COMPLETING a
8 3 PENDING a-collect
`
	if q := parseQueue(queue); !maps.Equal(q.Tasks, map[int]string{0: "RUNNING"}) || q.Collect != "PENDING" {
		t.Errorf("the queue is read as %+v", q)
	}
	s.answer("squeue.1", queue)
	s.answer("sbatch.1", "12")
	s.answer("sbatch.2", "13")
	s.submit()
	if err := s.Cancel(t.Context()); err != nil {
		t.Fatal(err)
	}
	s.expect("squeue", asking)
	s.expect("sbatch", tasks+"1-3 task.sh", collecting+"11:12 collect.sh")
	s.expect("scancel", "--me --name=a-collect", "--me --name=a")
}

func TestThrottleStaysWithTheTasks(t *testing.T) {
	t.Setenv("SBATCH_ARRAY_INX", "1-5%7")
	for option, throttle := range map[string]string{
		"--array=0-99%2": "%2", "--array 0-99%2": "%2", "-a %2": "%2", "-a0-9%2": "%2", "--arr=%2": "%2",
		"--array=0-9": "", "": "%7",
	} {
		s := newSite(t, option+" --account=x")
		s.answer("sbatch.1", "12")
		s.answer("sbatch.2", "13")
		s.submit()
		s.expect("sbatch", "--account=x "+tasks+"0-3"+throttle+" task.sh", "--account=x "+collecting+"12 collect.sh")
	}
}

func TestTooLargeAnArrayGetsAdvice(t *testing.T) {
	for config, want := range map[string]string{
		"MaxArraySize            = 3\n":                                "--slurm 3,",
		"MaxArraySize = 1001\nSchedulerParameters = max_array_tasks=2": "--slurm 2,",
		"MaxArraySize = 0\n":                                           "task.sh N",
		"scontrol: error: not for users":                               "MaxArraySize is below 4",
	} {
		s := newSite(t, "")
		s.answer("sbatch.1", "sbatch: error: Batch job submission failed: Invalid job array specification")
		s.answer("scontrol.1", config)
		if _, err := s.Submit(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("under %q: %v", config, err)
		}
	}
}

func TestScriptsUseAWholeNode(t *testing.T) {
	s := newSite(t, "")
	s.write(s.path("arpsearch"), "#!/bin/sh\nprintf %s \"$SLURM_CPUS_PER_TASK\"\n")
	for _, run := range []struct{ line, perTask, want string }{
		{"task.sh", "1", "64"},
		{"collect.sh", "1", "64"},
		{"task.sh", "8", "8"},
		{"task.sh 0", "1", "1"}, // by hand, perhaps beside others
	} {
		cmd := exec.Command("sh", strings.Fields(run.line)...)
		cmd.Dir = s.Dir
		cmd.Env = append(cmd.Environ(), "SLURM_CPUS_ON_NODE=64", "SLURM_CPUS_PER_TASK="+run.perTask)
		if got, err := cmd.Output(); err != nil || string(got) != run.want {
			t.Errorf("%+v has %s workers: %v", run, got, err)
		}
	}
}

func TestSplitOptions(t *testing.T) {
	for text, want := range map[string][]string{
		` -p  short `:                     {"-p", "short"},
		`--comment="it's two" -J 'a "b"'`: {"--comment=it's two", "-J", `a "b"`},
		`--comment '' -C #a\b$(c)`:        {"--comment", "", "-C", `#a\b$(c)`},
		`--comment="open`:                 nil,
		`short`:                           nil,
		``:                                nil,
	} {
		if got, err := SplitOptions(text); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%s splits into %q: %v", text, got, err)
		}
	}
}

func TestCreateCanBeTriedAgain(t *testing.T) {
	dir := t.TempDir()
	plan := Plan{Work: json.RawMessage("{}"), Shards: 1, Tasks: 1}
	if _, err := Create(dir, plan, filepath.Join(dir, "absent")); err == nil {
		t.Fatal("a job was made without its program")
	}
	if _, err := created(t, dir, 1, 1); err != nil {
		t.Error(err)
	}
}
