package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

func ExampleSimulator_Extend() {
	code, err := published.Lookup("lte:40")
	if err != nil {
		log.Fatal(err)
	}
	s, err := sim.New(code.Design, sim.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	p, err := s.Extend(context.Background(), 9, sim.Limit{Errors: 100, Frames: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d errors in %d frames at Es/N0 = %.3f dB: BLER below %.5f\n", p.BlockErrors, p.Frames, p.EsN0, p.High)
	// Output: 0 errors in 1000 frames at Es/N0 = 3.815 dB: BLER below 0.00368
}
