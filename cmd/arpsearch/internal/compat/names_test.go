package compat

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/published"
)

// derivedNames are a sample of the names that follow a rule and no table.
const derivedNames = `
	lte:40:1/3 lte:40:1/5 lte:40:8/9 lte:48:2/3 lte:96:1/2:rv1 lte:96:1/2:rv2 lte:96:1/2:rv3 lte:168:21/25
	lte:256:8/9 lte:992:4/5 lte:1504:4/5 lte:1504:0.8 lte:1504:2/3:rv2 lte:6144:1/2 lte:6144:3/4:rv3
	r1-167414:96:3/4 r1-167414:96:4/5 r1-167414:208:2/5 r1-167414:400:4/5 r1-167414:992:5/6 r1-167414:32:3/5
	btc:4/5x4/5 btc:11/16x11/16 btc:26/32x26/32 btc:57/64x26/32 btc:11/16x11/16:0+8:p1:crc107
	qctc:40:2/3 qctc:40:2/3:start10 qctc:16:1/2:start70 qctc:56:1/3 qctc:96:4/5 qctc:992:4/5 qctc:3072:1/5
	precoded:1504:4/5`

// nameList asks the program for all its tables' names, and for the code of each.
func nameList(t *testing.T) string {
	dir, names := t.TempDir(), strings.Fields(derivedNames)
	for _, table := range published.Sources() {
		for line := range strings.Lines(succeed(t, dir, "__complete eval "+table+":").stdout) {
			if name := strings.Fields(line)[0]; strings.HasPrefix(name, table) {
				// A family's member also answers for a rate that has no design of its own.
				names = append(names, name, strings.TrimSuffix(name, ":family"))
			}
		}
	}
	slices.Sort(names)
	var list strings.Builder
	for _, name := range slices.Compact(names) {
		var file struct{ ID string }
		check(t, json.Unmarshal([]byte(succeed(t, dir, "export --format json "+name).stdout), &file))
		fmt.Fprintln(&list, name, file.ID)
	}
	return list.String()
}

// The library answers here, since a run of the program for each name is slow.
func TestNamesKeepTheirCodes(t *testing.T) {
	for _, path := range baselines(t, "names.txt", func(path string) { write(t, path, nameList(t)) }) {
		for line := range strings.Lines(read(t, path)) {
			name, id, _ := strings.Cut(strings.TrimSpace(line), " ")
			code, err := published.Lookup(name)
			if err != nil {
				t.Errorf("%s promises %s: %v", path, name, err)
			} else if got := code.Design.ID(); got != id {
				t.Errorf("%s promises that %s is %s, and it is %s", path, name, id, got)
			}
		}
	}
}
