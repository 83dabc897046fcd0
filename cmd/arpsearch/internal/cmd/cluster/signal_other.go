//go:build !unix

package cluster

import "os"

// saveRequests never delivers: this system has no SIGUSR1.
func saveRequests() <-chan os.Signal { return nil }
