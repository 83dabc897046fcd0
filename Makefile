GO ?= go
STATICCHECK = $(GO) run honnef.co/go/tools/cmd/staticcheck@v0.8.2

.PHONY: build install test lint bench

build:
	$(GO) build -o arpsearch ./cmd/arpsearch

install:
	$(GO) install ./cmd/arpsearch

# As "go test ./...", and it ends with the tests that were skipped and why.
test:
	$(GO) tool gotestsum --format-hide-empty-pkg -- ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	$(GO) vet ./...
	$(STATICCHECK) ./...

bench:
	$(GO) test -run '^$$' -bench . -benchtime 1x -timeout 1h -p 1 ./...
