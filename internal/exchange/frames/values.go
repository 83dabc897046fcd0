package frames

import (
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

// openArray reads the header of a NumPy file. Frames follow one another in an array of one
// dimension; in any other, the last dimensions make up a frame.
func (r *Reader) openArray() (err error) {
	if r.array, err = formats.OpenNPY(r.from); err != nil {
		return err
	}
	shape := slices.DeleteFunc(slices.Clone(r.array.Shape), func(n int) bool { return n == 1 })
	n := len(shape)
	switch {
	case n <= 1 && r.array.Len%r.length == 0:
	case n > 1 && shape[n-1] == r.length:
	case n > 1 && shape[n-1] <= longestStep && shape[n-2]*shape[n-1] == r.length:
	default:
		return bad.Inputf("the NumPy array has shape %v; give it a row of %d values for each frame",
			r.array.Shape, r.length)
	}
	return nil
}

func (r *Reader) readArray() (Frame, error) {
	r.number++
	values, err := r.array.Read(r.length)
	if err != nil {
		return Frame{}, err
	}
	for i, v := range values {
		if !r.allows(v) {
			return Frame{}, bad.Inputf("%s holds %v, which is not %s (value %d)", r.place(), v, r.wanted(), i+1)
		}
		if v > 1 && r.array.Unsigned() {
			return Frame{}, bad.Inputf("the NumPy array is unsigned, so no LLR in it can favour 1; " +
				"take away their offset, and save them with a sign")
		}
	}
	return r.frameOf(values, false)
}

// place names the frame that is being read.
func (r *Reader) place() string {
	switch {
	case r.array != nil:
		return fmt.Sprint("frame ", r.number)
	case r.start > 0:
		return fmt.Sprintf("the frame of lines %d to %d", r.start, r.number)
	}
	return fmt.Sprint("line ", r.number)
}

// frameOf returns values as LLRs or as bits. Signed says that one was written with a sign.
func (r *Reader) frameOf(values []float64, signed bool) (Frame, error) {
	if r.soft {
		if soft, err := r.areLLRs(values, signed); soft || err != nil {
			return Frame{Values: values}, err
		}
	}
	bits := make([]byte, len(values))
	for i, v := range values {
		bits[i] = byte(v)
	}
	return Frame{Bits: bits}, nil
}

// areLLRs tells a frame of LLRs from one of hard bits, which MATLAB saves as
// 1.0000000e+00. A sign, another value or the frames before it decide.
func (r *Reader) areLLRs(values []float64, signed bool) (bool, error) {
	zeros, ones := slices.Contains(values, 0), slices.Contains(values, 1)
	switch {
	case !r.sawLLRs && countsUp(values):
		return false, bad.Inputf("%s numbers the columns; save the frames without a header", r.place())
	case signed || slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 }):
		r.sawLLRs = true
		return true, nil
	case r.sawLLRs && !(zeros && ones):
		return true, nil
	case r.sawBits && !r.sawLLRs, zeros && ones && !r.sawLLRs:
		r.sawBits = true
		return false, nil
	case !ones:
		// Either way the bits decided are zeros, but as LLRs they confirm nothing.
		return true, nil
	}
	return false, bad.Inputf("%s may be hard bits or LLRs; "+
		"give --hard for bits, or write an LLR with its sign, as +1", r.place())
}

// countsUp reports whether values count up from 0 or 1, as in the header and the index that pandas writes.
func countsUp(values []float64) bool {
	const fewest = 16 // shorter rows may count by chance
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return len(values) >= fewest && (values[0] == 0 || values[0] == 1)
}
