package kernel

// Lanes is the length of a Vector.
const Lanes = 32

// A Vector is a short row of floating-point numbers.
type Vector [Lanes]float32

// Combine sets out to the sum of the rows, each times its weight. There must be a
// weight for each row. Its rounding depends on the processor.
func Combine(out *Vector, weights []float32, rows []Vector) { combine(out, weights[:len(rows)], rows) }

func portableCombine(out *Vector, weights []float32, rows []Vector) {
	for k := 0; k < Lanes; k += 4 {
		var a, b, c, d float32
		for j, w := range weights {
			part := rows[j][k : k+4]
			a, b, c, d = a+w*part[0], b+w*part[1], c+w*part[2], d+w*part[3]
		}
		out[k], out[k+1], out[k+2], out[k+3] = a, b, c, d
	}
}

// Dot returns the inner product of two vectors.
func (v *Vector) Dot(w *Vector) float32 {
	var a, b, c, d float32
	for k := 0; k < Lanes; k += 4 {
		a, b, c, d = a+v[k]*w[k], b+v[k+1]*w[k+1], c+v[k+2]*w[k+2], d+v[k+3]*w[k+3]
	}
	return a + b + (c + d)
}
