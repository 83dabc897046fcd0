package cluster

import (
	"errors"
	"os"
	"regexp"
	"strings"
)

var (
	quoted     = regexp.MustCompile(`'[^']*'|"[^"]*"`)
	optionWord = regexp.MustCompile(`(?:[^\s'"]|` + quoted.String() + `)+`)
)

// SplitOptions splits a user's options for sbatch at the spaces outside quotes,
// and drops the quotes. No other character is special.
func SplitOptions(text string) ([]string, error) {
	if strings.TrimSpace(optionWord.ReplaceAllString(text, "")) != "" {
		return nil, errors.New("a quote is not closed")
	}
	words := optionWord.FindAllString(text, -1)
	for i, word := range words {
		words[i] = quoted.ReplaceAllStringFunc(word, func(part string) string { return part[1 : len(part)-1] })
	}
	if len(words) == 0 || !strings.HasPrefix(words[0], "-") {
		return nil, errors.New("options for sbatch start with -")
	}
	return words, nil
}

// Sbatch takes any start of a long option that fits no other. The last group is the value.
var (
	arrayOption    = regexp.MustCompile(`^(?:-a|--ar(?:r|ra|ray)?(?:=|$))(.*)`)
	clustersOption = regexp.MustCompile(`^(?:-M|--clusters?(?:=|$))(.*)`)
	quietOption    = regexp.MustCompile(`^(?:-Q|--qu(?:i|ie|iet)?)$`)
)

// userOptions are the user's options for sbatch, with those that concern us set apart.
type userOptions struct {
	// passed go to sbatch as they are.
	passed []string
	// throttle is the "%2" of --array=0-9%2. The indices are ours to choose.
	throttle string
	// clusters is the list from which sbatch chooses.
	clusters string
}

func (j *Job) userOptions() userOptions {
	var o userOptions
	array := os.Getenv("SBATCH_ARRAY_INX")
	for i := 0; i < len(j.Sbatch); i++ {
		word := j.Sbatch[i]
		value := func(option *regexp.Regexp) string {
			attached := option.FindStringSubmatch(word)[1]
			if attached != "" || strings.HasSuffix(word, "=") || i+1 == len(j.Sbatch) {
				return attached
			}
			i++
			return j.Sbatch[i]
		}
		switch {
		case arrayOption.MatchString(word):
			array = value(arrayOption)
		case clustersOption.MatchString(word):
			o.clusters = value(clustersOption)
		case quietOption.MatchString(word):
			// It would only hide the job's id from us.
		default:
			o.passed = append(o.passed, word)
		}
	}
	if _, limit, ok := strings.Cut(array, "%"); ok {
		o.throttle = "%" + limit
	}
	return o
}
