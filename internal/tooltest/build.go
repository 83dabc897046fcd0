package tooltest

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
)

// Build builds arpsearch from the module at source into a folder, and returns
// its path. It returns the program of ARPSEARCH_PROGRAM instead, if that is set.
func Build(source, folder string) (string, error) {
	if path := os.Getenv("ARPSEARCH_PROGRAM"); path != "" {
		return exec.LookPath(path)
	}
	// Without git's stamp its version is "(devel)", as in the cluster folders that
	// tests keep. It would refuse the tasks of any other version.
	path := filepath.Join(folder, "arpsearch")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", path, "./cmd/arpsearch")
	build.Dir = source
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return path, WatchSource(source)
}

// WatchSource looks at each source file, because "go test" reuses its last
// verdict unless a file that the test itself looked at has changed.
func WatchSource(source string) error {
	return filepath.WalkDir(source, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && (entry.Name() == ".git" || entry.Name() == "testdata") {
			return filepath.SkipDir
		}
		_, err = os.Stat(path)
		return err
	})
}
