package sim

import (
	"testing"

	"github.com/arpsearch/arpsearch/codec"
)

func BenchmarkSimulation(b *testing.B) {
	for _, c := range []struct {
		name string
		ebn0 float64
		stop codec.Stop
	}{
		{"lte:96", 1, ""}, {"lte:1504", 1, ""}, {"lte:6144", 1, ""}, {"r1-167414:992:1/12", 0, ""},
		{"lte:1504", 1.2, codec.StopAgreement}, {"lte:1504", 1.2, codec.StopCRC},
		{"r1-167413:6:1504:4/5", 3.8, codec.StopAgreement},
	} {
		b.Run(c.name+"/"+string(c.stop), func(b *testing.B) {
			s := simulator(b, c.name, Settings{Options: codec.Options{Stop: c.stop}})
			s.Workers = 1
			count, err := s.Count(b.Context(), Shard{EbN0: c.ebn0, Limit: Limit{Frames: int64(b.N)}})
			if err != nil {
				b.Fatal(err)
			}
			k, _ := s.design.Size()
			b.ReportMetric(float64(b.N*k)/b.Elapsed().Seconds()/1e6, "Mb/s")
			b.ReportMetric(float64(count.Iterations)/float64(b.N), "iterations")
		})
	}
}
