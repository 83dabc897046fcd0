package layers

import (
	"github.com/arpsearch/arpsearch/internal/arith"
)

// absent is the shift of a layer that is not placed.
const absent = -1

// layout is an ARP of which some layers are placed.
type layout struct {
	k, q, p int
	inverse int   // of p, modulo k
	shifts  []int // S, or absent
	// owner is the layer on each natural class, or absent.
	owner []int
}

// natural returns Pi(i), for i in a placed layer.
func (l *layout) natural(i int) int { return (l.p*i + l.shifts[i%l.q]) % l.k }

// LatticeSpan returns the span within one layer, which no shift can change.
func LatticeSpan(k, q, p int) int {
	span := k
	for d := q; d < span && d < k; d += q {
		span = min(span, min(d, k-d)+arith.Circular(p*d%k, 0, k))
	}
	return span
}

// appendShifts appends the shifts that put a layer on a class and keep the span
// to the placed layers at least minSpan. excluded is scratch of length K/Q.
func (l *layout) appendShifts(dst []int, layer, class, minSpan int, excluded []bool) []int {
	first := arith.Mod(class-l.p*layer, l.q)
	clear(excluded)
	for d := 1 - minSpan; d < minSpan; d++ {
		other := l.shifts[arith.Mod(layer+d, l.q)]
		if other == absent {
			continue
		}
		// Pi(layer+d) - Pi(layer) is P*d + other - shift.
		room := minSpan - max(d, -d) - 1
		low := arith.Mod(l.p*d+other-room-first, l.k)
		for step := (low + l.q - 1) / l.q; step*l.q <= low+2*room; step++ {
			excluded[step%len(excluded)] = true
		}
	}
	for step, tooClose := range excluded {
		if !tooClose {
			dst = append(dst, first+step*l.q)
		}
	}
	return dst
}

// cycleFinder looks for short cycles in the correlation graph of a layout. That
// has all its natural edges, and the interleaved ones between placed layers.
type cycleFinder struct {
	visit []visit
	stamp int32
	queue []int32
}

type visit struct {
	stamp int32
	depth int16
	// back is the kind of edge that leads toward the start.
	back int8
}

// shorter reports whether a cycle of fewer than girth edges passes through the
// layer, and how many vertices that took. It searches breadth first from one position
// of the layer, which stands for all by rotation.
func (f *cycleFinder) shorter(l *layout, layer, girth int) (found bool, steps int) {
	if f.visit == nil {
		f.visit = make([]visit, l.k)
	}
	f.stamp++
	start := l.natural(layer)
	f.visit[start], f.queue = visit{f.stamp, 0, -1}, append(f.queue[:0], int32(start))
	for ; steps < len(f.queue); steps++ {
		v := int(f.queue[steps])
		here := f.visit[v]
		if 2*int(here.depth)+1 >= girth {
			break
		}
		// Edges 0 and 1 lead on and back in natural order, 2 and 3 in interleaved.
		next := [4]int{(v + 1) % l.k, (v + l.k - 1) % l.k, absent, absent}
		if owner := l.owner[v%l.q]; owner != absent {
			i := arith.Mod(v-l.shifts[owner], l.k) * l.inverse % l.k
			for j, beside := range [2]int{(i + 1) % l.k, (i + l.k - 1) % l.k} {
				if l.shifts[beside%l.q] != absent {
					next[2+j] = l.natural(beside)
				}
			}
		}
		for edge, w := range next {
			switch {
			case w == absent || int8(edge) == here.back:
			case f.visit[w].stamp != f.stamp:
				f.visit[w], f.queue = visit{f.stamp, here.depth + 1, int8(edge ^ 1)}, append(f.queue, int32(w))
			case int(here.depth+f.visit[w].depth)+1 < girth:
				return true, steps
			}
		}
	}
	return false, steps
}
