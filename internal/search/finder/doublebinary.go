package finder

import (
	"context"
	"encoding/json"
	"time"

	"github.com/arpsearch/arpsearch/internal/search/doublebinary"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/metrics"
)

type doubleBinarySearch struct{ Request }

func (s doubleBinarySearch) open() (*doublebinary.Search, error) {
	return doublebinary.New(s.Settings, *s.DoubleBinary)
}

func (s doubleBinarySearch) validate() error {
	_, err := s.open()
	return err
}

func (s doubleBinarySearch) find(ctx context.Context, f Finder, o driver.Options) ([]metrics.Record, error) {
	request, err := json.Marshal(s.Request)
	if err != nil {
		return nil, err
	}
	run := func(o driver.Options) ([]metrics.Record, error) {
		search, err := s.open()
		if err != nil {
			return nil, err
		}
		return driver.Search(ctx, search, o)
	}
	return f.run(stage{k: s.Settings.K, identity: request, settings: request, search: run}, o)
}

func (s doubleBinarySearch) plan(ctx context.Context, o driver.Options) (Planned, error) {
	search, err := s.open()
	if err != nil {
		return Planned{}, err
	}
	plan, err := driver.Plan(ctx, search, o)
	return Planned{s.Request, plan}, err
}

func (s doubleBinarySearch) runShard(ctx context.Context, plan []byte, number int) ([]byte, error) {
	search, err := s.open()
	if err != nil {
		return nil, err
	}
	return driver.RunShard(ctx, search, plan, number)
}

func (s doubleBinarySearch) firstResult(workers int) time.Duration {
	search, err := s.open()
	if err != nil {
		return 0
	}
	return search.CheckTime(workers)
}
