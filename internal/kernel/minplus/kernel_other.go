//go:build !amd64 || purego

package minplus

// Product sets dst[j] to the least v[i] + m[i][j] + add[j] over i.
func (k Kernel) Product(dst, v, m, add *uint32) { productPlain(k.States, dst, v, m, add) }

// Dot returns the least v[i] + w[i], widened.
func (k Kernel) Dot(v, w *uint32) uint64 { return dotPlain(k.States, v, w) }

// ProductDot returns the least v[i] + m[i][j] + w[j], widened.
func (k Kernel) ProductDot(v, m, w *uint32) uint64 { return productDotPlain(k.States, v, m, w) }
