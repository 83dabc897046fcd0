package rare

import "context"

// Once runs one repeat of a route that the code has, at p's SNR and from its seed,
// and returns what that alone shows. It gives up at an error rate of negligible.
// A search ranks by such rough figures; they have no interval worth the name.
func (e *Estimator) Once(ctx context.Context, p *Point, number int, route Route, negligible float64) (Estimate, error) {
	s, err := e.splitter(0)
	if err != nil {
		return Estimate{}, err
	}
	r, err := e.repeat(ctx, s, p, number, route, negligible)
	if err != nil {
		return Estimate{}, err
	}
	return (&Point{Repeats: []Repeat{r}}).Estimate(), nil
}
