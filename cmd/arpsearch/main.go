// Arpsearch designs turbo codes: it searches for ARP interleavers and
// puncturing masks, proves minimum distances, and confirms designs by
// simulation. Run "arpsearch --help" for its commands.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks the command to save its work; a second one kills.
	context.AfterFunc(ctx, stop)
	os.Exit(root.New(app.New(ctx, version(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)).Run())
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
