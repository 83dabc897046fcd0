// Package compat has only tests. They hold today's source and program to what
// each release promised, and know nothing of how the program is built inside.
//
// Each folder of testdata/releases is the baseline of one release, written by
// that release and never edited:
//
//	api.txt       the exported Go API
//	flags.txt     the commands and their flags
//	fields.txt    the JSON fields that the recorded commands print
//	names.txt     the id of the code that each published name stands for
//	work.sqlite   an unfinished proof, search and simulation
//	jobs/         a half-finished cluster folder of each kind
//
// testdata/recorded holds commands for every system beside what they print today.
// docs/architecture.md says how to update those, and how to make a baseline.
package compat
