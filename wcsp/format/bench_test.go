package format_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/softac-go/softac/wcsp/format"
)

const benchVariables, benchValues = 1000, 40

// A generator returns a file of n random functions, no two alike.
type generator func(random *rand.Rand, n int) []byte

func randomWCSP(random *rand.Rand, n int) []byte {
	text := fmt.Appendf(nil, "bench %d %d %d 1000000000\n", benchVariables, benchValues, n)
	text = append(text, bytes.Repeat(fmt.Append(nil, benchValues, " "), benchVariables)...)
	for range n {
		text = fmt.Appendf(text, "\n2 %d %d 0 %d", random.IntN(benchVariables), random.IntN(benchVariables), benchValues*benchValues/2)
		for i := 0; i < benchValues*benchValues; i += 2 {
			text = fmt.Appendf(text, "\n%d %d %d", i/benchValues, i%benchValues, random.IntN(1000))
		}
	}
	return text
}

func randomUAI(random *rand.Rand, n int) []byte {
	text := fmt.Appendf(nil, "MARKOV\n%d\n%s\n%d\n", benchVariables, bytes.Repeat(fmt.Append(nil, benchValues, " "), benchVariables), n)
	for range n {
		text = fmt.Appendf(text, "2 %d %d\n", random.IntN(benchVariables), random.IntN(benchVariables))
	}
	for range n {
		text = fmt.Appendf(text, "\n%d\n", benchValues*benchValues)
		for range benchValues * benchValues {
			text = fmt.Appendf(text, "0.%06d ", random.IntN(1e6))
		}
	}
	return text
}

func randomCFN(random *rand.Rand, n int) []byte {
	var text bytes.Buffer
	p := must(format.Read(context.Background(), bytes.NewReader(randomUAI(random, n)), nil))
	return must(&text, format.Write(&text, p, format.CFN)).Bytes()
}

func randomWCNF(random *rand.Rand, n int) []byte {
	var text []byte
	literal := func() int { return (1 + random.IntN(100*benchVariables)) * (1 - 2*random.IntN(2)) }
	for range 500 * n {
		text = fmt.Appendf(text, "%d %d %d %d 0\n", 1+random.IntN(100), literal(), literal(), literal())
	}
	return text
}

// BenchmarkRead shows that reading is linear: the rate is the same at each size.
func BenchmarkRead(b *testing.B) {
	for _, bench := range []struct {
		format   format.Format
		generate generator
	}{{format.WCSP, randomWCSP}, {format.UAI, randomUAI}, {format.CFN, randomCFN}, {format.WCNF, randomWCNF}} {
		for _, megabytes := range []int{10, 100} {
			b.Run(fmt.Sprintf("%s/%dMB", bench.format, megabytes), func(b *testing.B) {
				random := rand.New(rand.NewPCG(1, 2))
				each := (len(bench.generate(random, 20)) - len(bench.generate(random, 10))) / 10
				text := bench.generate(random, megabytes*1e6/each)
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				for b.Loop() {
					must(format.Read(context.Background(), bytes.NewReader(text), &format.Options{Format: bench.format}))
				}
			})
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	p := must(format.Read(context.Background(), bytes.NewReader(randomWCSP(rand.New(rand.NewPCG(1, 2)), 1000)), nil))
	for _, f := range []format.Format{format.WCSP, format.CFN} {
		b.Run(string(f), func(b *testing.B) {
			for b.Loop() {
				must(p, format.Write(io.Discard, p, f))
			}
		})
	}
}
