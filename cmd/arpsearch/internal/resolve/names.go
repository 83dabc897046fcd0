package resolve

import (
	"errors"
	"regexp"
	"strings"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/published"
)

// idLike matches what people type for an id. Fewer digits fit too many designs.
var idLike = regexp.MustCompile(`^[0-9a-fA-F]{4,16}$`)

// CheckName refuses a name for the design of the given id if, as a DESIGN, it
// stands for another.
func CheckName(store *db.DB, name, id string) error {
	if published.IsName(name) || strings.HasPrefix(name, "best:") || name == "-" {
		if code, err := published.Lookup(name); err != nil || code.Design.ID() != id {
			return bad.Inputf("%q has a meaning of its own as a DESIGN; choose another name", name)
		}
	}
	hides, err := hidesID(store, name, id)
	if hides {
		return bad.Inputf("%q is the start of another design's id, which it would hide; choose another name", name)
	}
	return err
}

// hidesID reports whether name starts the id of a stored or catalogue design
// other than that of the given id.
func hidesID(store *db.DB, name, id string) (bool, error) {
	if !idLike.MatchString(name) {
		return false, nil
	}
	prefix := strings.ToLower(name)
	found := inCatalogue(prefix)
	// The name itself would be found before an id, so ask for one more digit.
	for _, digit := range "0123456789abcdef" {
		r, err := store.Get((prefix + string(digit))[:min(len(prefix)+1, len(id))])
		switch {
		case err == nil:
			found = append(found, r)
		case errors.Is(err, db.ErrNotFound):
		case errors.Is(err, design.ErrInvalid): // several
			return true, nil
		default:
			return false, err
		}
	}
	for _, r := range found {
		if other := r.Design.ID(); other != id && strings.HasPrefix(other, prefix) {
			return true, nil
		}
	}
	return false, nil
}
