package kernel

// Mix sets dst to keep*old + fresh*dst. Where both hold standard normal samples
// and keep² + fresh² = 1, that is a step of a random walk that keeps them
// standard normal. The lengths are equal, and a multiple of Lanes.
func Mix(dst, old []float32, keep, fresh float32) {
	need(len(dst)%Lanes == 0 && len(old) == len(dst))
	if useAVX2 && len(dst) > 0 {
		mixFloats(&dst[0], &old[0], len(dst)/8, keep, fresh)
		return
	}
	for i := range dst {
		dst[i] = float32(keep*old[i]) + float32(fresh*dst[i])
	}
}

// CopyFloatLanes copies the given lanes of src, which has Lanes samples a position, to dst.
func CopyFloatLanes(dst, src []float32, lanes uint16) {
	need(len(dst)%Lanes == 0 && len(src) == len(dst))
	if useAVX2 && len(dst) > 0 {
		var mask [Lanes]int32
		for l := range mask {
			mask[l] = -int32(lanes >> l & 1)
		}
		blendFloats(&dst[0], &src[0], len(dst)/Lanes, &mask)
		return
	}
	for i := range dst {
		if lanes>>(i%Lanes)&1 == 1 {
			dst[i] = src[i]
		}
	}
}
