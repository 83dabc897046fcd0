GO ?= go
STATICCHECK = $(GO) run honnef.co/go/tools/cmd/staticcheck@v0.8.2

.PHONY: build install test test-slurm test-kills fuzz lint generate-check accuracy headlines speed speed-against bench

build:
	$(GO) build -o arpsearch ./cmd/arpsearch

install:
	$(GO) install ./cmd/arpsearch

# As "go test ./...", and it ends with the tests that were skipped and why.
test:
	$(GO) tool gotestsum --format-hide-empty-pkg -- ./...

# Starts Slurm's daemons on the loopback interface, in a scratch folder.
test-slurm:
	ARPSEARCH_TEST_SLURM=1 $(GO) test ./cmd/arpsearch -count 1 -run '^TestSlurm$$'

test-kills:
	ARPSEARCH_TEST_KILLS=200 $(GO) test ./cmd/arpsearch -count 1 -run '^TestKills$$' -v -timeout 1h

.PHONY: compat recorded baseline
COMPAT = $(GO) test ./cmd/arpsearch/internal/compat -count 1

# What the releases promised, and the recorded commands. It is a part of "make test".
compat:
	$(COMPAT)

# Accepts what the recorded commands print now.
recorded:
	$(COMPAT) -run '^TestRecorded$$' -update

baseline:
	$(COMPAT) -release '$(or $(RELEASE),$(error name the release, as in: make baseline RELEASE=v1.1.0))'

FUZZTIME ?= 10s
fuzz:
	@set -e; for package in $$($(GO) list ./...); do \
		for target in $$($(GO) test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			echo "$$package $$target"; $(GO) test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$package; \
		done; \
	done

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	$(GO) vet ./...
	$(STATICCHECK) ./...

# The committed assembly is what its generators write.
generate-check:
	$(GO) generate ./internal/kernel/...
	git diff --exit-code -- internal/kernel

# The measurements of docs/accuracy.md: about 15 minutes of CPU.
accuracy:
	$(GO) test ./sim ./internal/rng -count 1 -p 1 -v -timeout 2h -long
	$(GO) test ./internal/distance -count 1 -run 'DoubleBinaryStandards|WithoutAPeriod' -long

# The README's figures: half an hour of CPU or more; fewer with STEPS='records picture'.
headlines: build
	docs/headlines.sh $(STEPS)

# The estimates of docs/floors.md: about half an hour of CPU.
.PHONY: floors
floors:
	$(GO) test ./cmd/arpsearch -count 1 -run '^TestFloors' -timeout 2h -long

# The figures of docs/performance.md, beside IT++ and any programs in AFF3CT.
speed:
	@echo '#include <itpp/itcomm.h>' | g++ -E -x c++ - >/dev/null 2>&1 || { \
		sudo=$$(test "$$(id -u)" = 0 || echo sudo); \
		$$sudo apt-get update -qq && $$sudo apt-get install -y -qq --no-install-recommends g++ libitpp-dev; }
	$(GO) run ./internal/speed $(AFF3CT)

# This tree's speed over that of an older program, in about two minutes. The counts must be equal.
speed-against: build
	$(GO) run ./internal/speed/against '$(or $(OLD),$(error name the older program, as in: OLD=/usr/bin/arpsearch))' ./arpsearch

bench: speed
	$(GO) test -run '^$$' -bench . -benchtime 1x -timeout 1h -p 1 ./...

.PHONY: dist check-install check-portable

dist:
	.ci/dist

# Installs from the archive and with "go install", and searches with each.
check-install:
	.ci/check-install

# Runs the portable code under qemu: on arm64, and on x86 without AVX2.
check-portable:
	.ci/check-portable
