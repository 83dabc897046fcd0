package study

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

// Design returns the design that a name stands for. These are tried in turn: a name of package published, such as
// lte:40 or catalogue:96:2/3; best:K:RATE, the best stored design of that size and rate, or with a [published.Target]
// the best for that; and the name, or the start of the id, of a stored or catalogue design. Only the last two read the
// database, and come with their metrics.
// A stored design that is unchecked, and may be the best, gets its standard check first.
func (s *Study) Design(name string) (metrics.Record, error) {
	if published.IsName(name) {
		s.noteRoundedRate(name)
		code, err := published.Lookup(name)
		return metrics.Record{Design: code.Design, Name: code.Name}, err
	}
	store, err := s.Reader()
	if err != nil {
		return metrics.Record{}, err
	}
	if choice, ok := strings.CutPrefix(name, "best:"); ok {
		s.noteRoundedRate(name)
		return s.best(store, choice)
	}
	record, err := store.Get(name)
	if errors.Is(err, db.ErrNotFound) {
		if shipped := inCatalogue(name); len(shipped) == 1 {
			return shipped[0], nil
		}
		err = bad.Inputf("%w; nor is it a file or a published name (see 'arpsearch help designs')", err)
	}
	if err == nil && record.Name == name {
		// The other design may have come after the name was given.
		if hides, _ := hidesID(store, name, record.Design.ID()); hides {
			s.options.Notice("warning: %s is taken as the name of design %s; "+
				"it also starts another design's id, for which give more digits", name, record.Design.ID())
		}
	}
	return record, err
}

// noteRoundedRate says so when a decimal in a name stands for a fraction.
func (s *Study) noteRoundedRate(name string) {
	sized, _, _ := strings.Cut(name, "@")
	for part := range strings.SplitSeq(sized, ":") {
		if rate, rounded, _ := design.ParseRate(part); rounded {
			s.options.Notice("rate %s in %s is taken as %v", part, name, rate)
		}
	}
}

func (s *Study) best(store *db.DB, choice string) (none metrics.Record, err error) {
	choice, target, err := published.CutTarget(choice)
	if err != nil {
		return none, err
	}
	size, fraction, _ := strings.Cut(choice, ":")
	k, err := strconv.Atoi(size)
	rate, _, rateErr := design.ParseRate(fraction)
	if err != nil || rateErr != nil || k < 1 {
		return none, bad.Inputf("best:%s must be best:K:RATE, such as best:1504:4/5", choice)
	}
	if target.BLER > 0 {
		return bestAt(store, k, rate, target)
	}
	records, err := store.List(db.Query{K: k, Rate: rate, Limit: 1})
	if err != nil {
		return none, err
	}
	if len(records) == 0 {
		return none, bad.Inputf("no design of K=%d and rate %v is stored; "+
			"'arpsearch search --k %[1]d --rate %[2]v' finds some", k, rate)
	}
	unchecked, err := store.List(db.Query{K: k, Rate: rate, Unchecked: true})
	if err != nil {
		return none, err
	}
	leader, err := s.challenge(records[0], unchecked)
	if err != nil {
		return none, err
	}
	if !leader.Checked() {
		return none, bad.Inputf("no stored design of K=%d and rate %v has had its standard check; "+
			"'arpsearch eval %s' gives one that check", k, rate, leader.Design.ID())
	}
	return leader, nil
}

// bestAt returns the stored design that needs the least Eb/N0 at a target. It goes by the top of each interval,
// since the least of several rough figures is mostly the luckiest.
func bestAt(store *db.DB, k int, rate design.Rate, target published.Target) (none metrics.Record, err error) {
	records, err := store.List(db.Query{K: k, Rate: rate, TargetBLER: target.BLER})
	if err != nil {
		return none, err
	}
	records = slices.DeleteFunc(records, func(r metrics.Record) bool {
		t, ok := system.Turbo(r.Design, system.Contains)
		return !ok || 1<<t.Component.Memory() != target.States
	})
	if len(records) == 0 {
		return none, bad.Inputf("no design of K=%d, rate %v and %d states is stored for BLER %g; "+
			"'arpsearch search --k %[1]d --rate %[2]v --states %[3]d --target-bler %[4]g' finds some",
			k, rate, target.States, target.BLER)
	}
	return slices.MinFunc(records, func(a, b metrics.Record) int { return cmp.Compare(a.Needed.High, b.Needed.High) }), nil
}

// challenge returns the best of a leader and of unchecked rivals. Most of those are sound rows of an older database,
// so each that might win gets its check: to pass it over would make best: a worse design than it was.
func (s *Study) challenge(leader metrics.Record, rivals []metrics.Record) (metrics.Record, error) {
	slices.SortStableFunc(rivals, func(a, b metrics.Record) int { return cmp.Compare(b.Dmin.Upper, a.Dmin.Upper) })
	for _, rival := range rivals {
		if leader.Checked() && rival.Dmin.Upper < leader.Dmin.Upper {
			break // A check can only lower a distance.
		}
		s.options.Notice("design %s may be the best, so it gets its standard check first", rival.Design.ID())
		rival, err := s.Checked(s.interrupt, rival)
		if err == nil {
			err = s.keep(rival, false)
		}
		if err != nil {
			return leader, err
		}
		leader = db.Query{}.Apply([]metrics.Record{rival, leader})[0]
	}
	return leader, nil
}

// SetName names the stored design of the given id; an empty name removes its name.
// It refuses a name that [Study.Design] would take for another design.
func (s *Study) SetName(id, name string) error {
	store, err := s.Writer()
	if err != nil {
		return err
	}
	if err := checkName(store, name, id); err != nil {
		return err
	}
	return store.SetName(id, name)
}

// idLike matches what people type for an id. Fewer digits fit too many designs.
var idLike = regexp.MustCompile(`^[0-9a-fA-F]{4,16}$`)

// checkName refuses a name for the design of the given id if, as a DESIGN, it
// stands for another.
func checkName(store *db.DB, name, id string) error {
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

// inCatalogue returns the catalogue's designs whose ids start with prefix.
func inCatalogue(prefix string) []metrics.Record {
	return slices.DeleteFunc(published.Catalogue(), func(r metrics.Record) bool {
		return prefix == "" || !strings.HasPrefix(r.Design.ID(), strings.ToLower(prefix))
	})
}
