// Package arpsearch is the tour of a toolkit that designs turbo codes: it searches for interleavers and puncturing
// masks, proves minimum distances, and confirms designs by simulation. The code is in the packages below it.
// Start with
//
//	import "github.com/arpsearch/arpsearch/study"
//
// which does what the commands of the program do, on the same database. The example shows how.
//
// A design is made, measured, stored, confirmed and shown, and each package builds on those before it:
//
//   - [github.com/arpsearch/arpsearch/design] is the value that everything passes around.
//   - [github.com/arpsearch/arpsearch/codec] encodes and decodes, with a package for each system.
//   - [github.com/arpsearch/arpsearch/metrics] measures span, girth and distance, and ranks designs.
//   - [github.com/arpsearch/arpsearch/published] has the codes of the papers and standards, and the catalogue.
//   - [github.com/arpsearch/arpsearch/sim] measures error rates.
//   - [github.com/arpsearch/arpsearch/search] finds designs.
//   - [github.com/arpsearch/arpsearch/db] keeps them in SQLite.
//   - [github.com/arpsearch/arpsearch/exchange] reads and writes the formats of other tools.
//   - [github.com/arpsearch/arpsearch/study] joins them: evaluate, prove, simulate, compare, search, resume.
//
// Every figure says whether it is proven, a bound or an estimate. The program is cmd/arpsearch.
package arpsearch
