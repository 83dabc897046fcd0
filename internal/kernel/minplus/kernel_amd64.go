//go:build amd64 && !purego

package minplus

// Product sets dst[j] to the least v[i] + m[i][j] + add[j] over i.
func (k Kernel) Product(dst, v, m, add *uint32) {
	switch {
	case !k.vector:
		productPlain(k.States, dst, v, m, add)
	case k.States == 8:
		product8(dst, v, m, add)
	default:
		product16(dst, v, m, add)
	}
}

// Dot returns the least v[i] + w[i], widened.
func (k Kernel) Dot(v, w *uint32) uint64 {
	switch {
	case !k.vector:
		return dotPlain(k.States, v, w)
	case k.States == 8:
		return dot8(v, w)
	default:
		return dot16(v, w)
	}
}

// ProductDot returns the least v[i] + m[i][j] + w[j], widened.
func (k Kernel) ProductDot(v, m, w *uint32) uint64 {
	switch {
	case !k.vector:
		return productDotPlain(k.States, v, m, w)
	case k.States == 8:
		return productDot8(v, m, w)
	default:
		return productDot16(v, m, w)
	}
}
