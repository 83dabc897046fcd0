//go:build unix

package cluster

import (
	"os"
	"os/signal"
	"syscall"
)

// saveRequests returns the signals by which a scheduler asks for a checkpoint.
func saveRequests() <-chan os.Signal {
	requests := make(chan os.Signal, 1)
	signal.Notify(requests, syscall.SIGUSR1)
	return requests
}
