//go:build linux

package main

import (
	"fmt"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// BenchmarkMemory reports the peak memory of whole runs at K=8000 and 80,000.
func BenchmarkMemory(b *testing.B) {
	for name, command := range map[string]string{
		"search":   "search --rate 4/5 --budget 2",
		"simulate": "simulate --p 1001 --ebn0 1 --frames 256",
		"eval":     "eval --p 1001 --s 0,1600,3200,800 --y 1000",
	} {
		b.Run(name, func(b *testing.B) {
			megabytes := func(k int) float64 {
				cmd := exec.Command("arpsearch", strings.Fields(fmt.Sprint(command, " --workers 2 --k ", k))...)
				cmd.Dir, cmd.Env = b.TempDir(), append(cmd.Environ(), "ARPSEARCH_DB=")
				if output, err := cmd.CombinedOutput(); err != nil {
					b.Fatalf("%v\n%s", err, output)
				}
				return float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
			}
			for b.Loop() {
				small, large := megabytes(8000), megabytes(80000)
				b.ReportMetric(small, "MB@8000")
				b.ReportMetric(large, "MB@80000")
				b.ReportMetric(large/small, "ratio")
			}
		})
	}
}
