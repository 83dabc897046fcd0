//go:build unix

package longrun

// A row is the ways in which one command is tried. Each line is its arguments,
// and runs in a folder with the files that setUp makes.
type row struct {
	// endless lines would run for hours, or wait for ever. Each gets a signal.
	endless []string
	// timed lines are as long, and must end well under --time.
	timed []string
	// writing lines are short. Each writes the old file that it names, or else the database.
	writing []string
}

// Work that takes hours, for each system. That of a product search is finite, as is
// that of masks: each takes many times the wait before the signal.
const (
	// A search ends only once it has a design, so these blocks are short.
	turboSearch    = "--k 48 --x 1 --y 1000 --budget 1000000"
	precodedSearch = "--precoded --k 96 --x 1 --y 1000 --budget 1000000"
	productSearch  = "--product --k 2000 --rate 1/2 --budget 1000000"
	turboProof     = "r1-167413:6:8000:1/5 --exact"
	matchedProof   = "lte:6144:2/5 --exact --terms 64"
	precodedProof  = "precoded:1504:4/5:hybrid --exact --terms 64"
	counting       = " --frames 1e12 --errors 1e12"
	slowDecoder    = "lte:256 --osd 3"
)

var (
	searches    = []string{turboSearch, precodedSearch, productSearch}
	proofs      = []string{turboProof, matchedProof, precodedProof}
	simulations = []string{
		"r1-167413:6:1504:4/5 --ebn0 3" + counting,
		"qctc:3072:4/5 --ebn0 3" + counting,
		"precoded:1504:4/5 --ebn0 3" + counting,
		"btc:424:1/2 --ebn0 3" + counting,
		slowDecoder + " --ebn0 -1" + counting,
		"lte:40 --ebn0 6 --rare --errors 1e12",
	}
	comparisons = []string{"lte:96:1/2 btc:424:1/2 --bler 1e-2" + counting}
	tunings     = []string{"lte:40 --target-bler 1e-6 --errors 1e12"}
	figures     = []string{"4 --rates 1/2 --bler 0.5" + counting}
	tables      = []string{"--k 8000 --rate 1/3 --exact", "--k 48 --rate 2/3 --search --budget 1000000"}
	spectra     = []string{"r1-167413:6:8000:1/5 --terms 64 -o old.svg"}
)

// rows has every command that can run long, by its name.
var rows = map[string]row{
	"search": {
		endless: append([]string{"--k 4000 --rate 8/9 --compatible 1/3 --budget 1000000"}, searches...),
		timed:   searches,
		writing: []string{"--k 48 --x 1 --y 1000 --budget 1"},
	},
	"eval":   {proofs, proofs, []string{"lte:56 --save"}},
	"tables": {tables, tables, nil},
	"masks":  {endless: []string{"--k 262144 --rate 1/2 --period 64 --limit 100"}},
	"exit": {
		endless: []string{"lte:6144 --frames 1e9", "precoded:1504:4/5 --frames 1e9", "lte:1504 --try-rho 0,0.1 --frames 1e9"},
		writing: []string{"lte:40 --frames 16 --plot old.svg"},
	},
	"simulate": {simulations, simulations, []string{
		"lte:40 --ebn0 1 --frames 16",
		"lte:40 --ebn0 1 --frames 16 --no-store --plot old.svg",
	}},
	"compare": {comparisons, comparisons, []string{"lte:40 lte:48 --bler 0.1 --frames 64 --no-store --plot old.svg"}},
	"tune":    {tunings, tunings, nil},
	"figures": {figures, figures, []string{"4 --rates 1/2 --bler 0.1 --frames 16 --no-store --plot old.svg"}},
	"harq": {
		endless: []string{"qctc:3072:4/5 --esn0 0 --frames 1e12", "lte:256:4/5 --esn0 -9 --frames 1e12 --osd 3"},
		writing: []string{"qctc:96:4/5 --esn0 0 --frames 16 --plot old.svg"},
	},
	"encode": {
		endless: []string{"lte:40", "lte:40 --binary -i /dev/zero -o /dev/null"},
		writing: []string{"lte:40 -i bits.txt -o old.txt"},
	},
	"decode": {
		endless: []string{"lte:40", slowDecoder + " --binary --hard -i /dev/urandom"},
		writing: []string{"lte:40 -i codewords.txt -o old.txt"},
	},
	"export": {
		endless: []string{"-", slowDecoder + " --format vectors --ebn0 -1 --frames 4096 -o old"},
		writing: []string{"lte:6080 -o old.txt", "lte:40 --format vectors -o old"},
	},
	"plot":             {endless: []string{"- -o old.svg"}, writing: []string{"lte:40 -o old.svg"}},
	"plot bler":        {endless: []string{"- -o old.svg"}, writing: []string{"lte:40 -o old.svg"}},
	"plot ber":         {endless: []string{"- -o old.svg"}, writing: []string{"lte:40 -o old.svg"}},
	"plot interleaver": {endless: []string{"- -o old.svg"}, writing: []string{"lte:40 -o old.svg"}},
	"plot exit":        {endless: []string{"- -o old.svg"}, writing: []string{"exit.json -o old.svg"}},
	"plot harq":        {endless: []string{"- -o old.svg"}, writing: []string{"harq.json -o old.svg"}},
	"plot spectrum":    {spectra, spectra, []string{"lte:40 -o old.svg"}},
	"plot tradeoff": {
		endless: []string{"--k 96 --rate 2/3 --db locked.db -o old.svg"},
		writing: []string{"--k 96 --rate 2/3 -o old.svg"},
	},
	"report": {endless: []string{"- -o old.html"}, writing: []string{"lte:40 -o old.html"}},
	"import": {endless: []string{"-", "many.csv"}, writing: []string{"lte:56"}},
	"list":   {endless: []string{"--db locked.db"}},
	"name":   {endless: []string{"lte:40 mine --db locked.db"}, writing: []string{"lte:40 mine"}},
	"note":   {endless: []string{"lte:40 good --db locked.db"}, writing: []string{"lte:40 good"}},
	"db merge": {
		endless: []string{"locked.db", "other.db --db locked.db"},
		writing: []string{"other.db"},
	},
	"db check": {endless: []string{"--db locked.db"}},
	"cluster task": {
		endless: []string{"search 0", "proof 0", "simulation 0", "harq 0"},
		writing: []string{"finished 1"},
	},
	"cluster collect": {endless: []string{"finished --db locked.db"}, writing: []string{"finished"}},
}

// short has the other commands, each with the reason why it is not tried.
var short = map[string]string{
	"db":             "it only holds commands",
	"cluster":        "it only holds commands",
	"cluster status": "it lists a folder and asks Slurm once",
	"cluster cancel": "it asks Slurm once",
	"completion":     "it prints a script",
	"help":           "it prints text",
}

// setUp is the command lines that make the files of the rows. The standard output
// of one goes to the file after its >.
var setUp = []string{
	"eval lte:40 --save",
	"simulate lte:40 --ebn0 0,1 --frames 64",
	"eval lte:48 --save --db other.db",
	"eval lte:40 --save --db locked.db",
	"encode lte:40 -i bits.txt -o codewords.txt",
	"export lte:48 --format vectors -o old",
	"exit lte:40 --frames 16 --json >exit.json",
	"harq qctc:96:4/5 --esn0 0 --frames 16 --json >harq.json",
	"search --k 48 --x 1 --y 1000 --budget 100000 --slurm 1 --dry-run --slurm-dir search",
	"eval r1-167413:6:1504:2/3 --exact --slurm 1 --dry-run --slurm-dir proof",
	"simulate lte:40 --ebn0 3 --frames 1e10 --errors 1e10 --slurm 1 --dry-run --slurm-dir simulation",
	"harq qctc:992:4/5 --esn0 0 --frames 1e9 --slurm 1 --dry-run --slurm-dir harq",
	"simulate lte:48 --ebn0 0:0.25:3 --frames 2000 --slurm 2 --dry-run --slurm-dir finished",
	"cluster task finished 0",
}
