//go:build unix

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/internal/tooltest"
)

const slurmConfig = `ClusterName=test
SlurmctldHost=HOST(127.0.0.1)
SlurmctldPort=PORT0
SlurmUser=USER
SlurmdUser=USER
AuthInfo=socket=DIR/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
SchedulerParameters=batch_sched_delay=0,sched_min_interval=100000,sched_interval=1
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
NodeName=node NodeHostname=HOST NodeAddr=127.0.0.1 Port=PORT1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
`

// eventually waits for a condition, and fails the test after three minutes.
func eventually(t testing.TB, what string, pause time.Duration, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(pause) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// startSlurm runs a cluster of one two-core node on the loopback interface for
// the length of a test, and points Slurm's commands at it.
func startSlurm(t testing.TB) {
	if os.Getenv("ARPSEARCH_TEST_SLURM") == "" {
		t.Skip("skipped: it starts daemons, so only make test-slurm runs it")
	}
	for _, program := range []string{"mungekey", "munged", "slurmctld", "slurmd", "sbatch"} {
		tooltest.Need(t, program)
	}
	// A socket's path must be short, which that of t.TempDir is not.
	dir, err := os.MkdirTemp("", "slurm")
	check(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	host, err := os.Hostname()
	check(t, err)
	me, err := user.Current()
	check(t, err)
	host, _, _ = strings.Cut(host, ".")
	words := []string{"DIR", dir, "HOST", host, "USER", me.Username}
	var listeners []net.Listener
	for i := range 2 {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		check(t, err)
		listeners, words = append(listeners, listener), append(words, fmt.Sprint("PORT", i), fmt.Sprint(listener.Addr().(*net.TCPAddr).Port))
	}
	for _, listener := range listeners {
		listener.Close()
	}
	in := func(name string) string { return filepath.Join(dir, name) }
	check(t, os.WriteFile(in("slurm.conf"), []byte(strings.NewReplacer(words...).Replace(slurmConfig)), 0o644))
	t.Setenv("SLURM_CONF", in("slurm.conf"))

	daemon := func(program string, args ...string) {
		log, err := os.Create(in(program + ".log"))
		check(t, err)
		cmd := exec.Command(program, args...)
		cmd.Stdout, cmd.Stderr = log, log
		check(t, cmd.Start())
		t.Cleanup(func() {
			cmd.Process.Signal(syscall.SIGTERM)
			defer time.AfterFunc(10*time.Second, func() { cmd.Process.Kill() }).Stop()
			cmd.Wait()
			log.Close()
			if text, _ := os.ReadFile(log.Name()); t.Failed() {
				t.Logf("%s:\n%s", program, text[max(len(text)-3000, 0):])
			}
		})
	}
	tooltest.Run(t, dir, "mungekey", "--create", "--keyfile="+in("key"))
	daemon("munged", "--foreground", "--force", "--key-file="+in("key"), "--socket="+in("munge.socket"), "--pid-file="+in("munge.pid"), "--seed-file="+in("seed"))
	eventually(t, "munge listens", 20*time.Millisecond, func() bool { _, err := os.Stat(in("munge.socket")); return err == nil })
	daemon("slurmctld", "-D")
	daemon("slurmd", "-D", "-N", "node")
	eventually(t, "the node is idle", 200*time.Millisecond, func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%T").Output()
		return string(state) == "idle\n"
	})
	t.Cleanup(func() {
		exec.Command("scancel", "--partition=all").Run()
		eventually(t, "no job is left", 200*time.Millisecond, func() bool {
			jobs, _ := exec.Command("squeue", "--noheader").Output()
			return len(jobs) == 0
		})
	})
}
