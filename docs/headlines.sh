#!/usr/bin/env bash
# Measures the README's figures again, in an empty database. Name some steps, or none for all:
#
#   step       CPU minutes  stated in
#   records    2            distance.md, "Measured"
#   proofs     over 15      distance.md, "Measured"
#   gains      7            search.md, "Results"
#   catalogue  4            search.md, "The catalogue"
#   picture    1            the README; it writes ours.svg
#   speed      2            performance.md; it installs IT++, and AFF3CT=PROGRAM adds that
#
# A proof goes on to count its codewords; its progress shows when the bounds meet.
# ARPSEARCH_PROGRAM names the program, by default the one that "make build" writes.
set -euo pipefail
clone=$(cd "$(dirname "$0")/.." && pwd)
program=${ARPSEARCH_PROGRAM:-$clone/arpsearch}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export ARPSEARCH_DB=$scratch/headlines.db
TIMEFORMAT='CPU time: %1U s user, %1S s system'

# run prints a command of arpsearch, its output and its CPU time.
run() {
	printf '\n$ arpsearch %s\n' "$*"
	time "$program" "$@"
}

prove() { run eval "$@" --exact | grep --line-buffered -E '^(\$|distance|multiplicity)'; }

# distance prints the weight of the lightest codeword that the standard check finds.
distance() { "$program" eval "$1" --fresh --json | awk '$1 == "\"upper\":" { print $2 + 0 }'; }

step_records() {
	prove r1-167413:6:96:8/9
	prove --k 640 --p 61 --s 377,177,182,232,257
	prove --k 1504 --p 1489 --s 1391,973,593,441,836,1304,443,715
}

step_proofs() {
	prove r1-167413:6:1504:4/5
	prove r1-167413:6:1504:2/3
}

step_gains() {
	run search --k 96 --rate 1/2 --target-bler 1e-6 --states any --budget 2 --limit 1
	run search --k 96 --rate 2/3 --target-bler 1e-6 --states 8 --budget 2 --limit 1
	run search --k 96 --rate 2/3 --target-bler 1e-6 --states any --budget 2 --limit 1
}

step_catalogue() {
	local code ours theirs higher=0
	# Section 7.1 repeats section 6's two codes of K=8000.
	local codes=(
		6:48:{2/3,4/5} 6:96:8/9 6:100:1/5 6:1504:{2/3,4/5,8/9} 6:6144:{2/3,4/5} 6:8000:{1/5,8/9}
		7.1:6000:{1/5,1/3,2/5,1/2,2/3,3/4,5/6,8/9} 7.1:8000:{1/3,2/5,1/2,2/3,5/6} 7.1:8004:3/4
	)
	for code in "${codes[@]}"; do
		theirs=$(distance "r1-167413:$code")
		ours=$(distance "catalogue:${code#*:}")
		echo "r1-167413:$code has $theirs, the catalogue $ours"
		higher=$((higher + (ours > theirs)))
	done
	echo "higher for $higher of ${#codes[@]}, by the standard check's estimates"
}

step_picture() {
	run simulate catalogue:96:1/2@1e-6:16 r1-167413:7.2:96:1/2 --rare --ebn0 2:0.6:5 --plot ours.svg
}

step_speed() { make -C "$clone" speed; }

steps=(records proofs gains catalogue picture speed)
[ $# -gt 0 ] || set -- "${steps[@]}"
for step; do
	declare -F "step_$step" >/dev/null || { echo "no step \"$step\"; there are: ${steps[*]}" >&2; exit 2; }
done
for step; do
	printf '\n== %s\n' "$step"
	"step_$step"
done
