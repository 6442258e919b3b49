package format

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// observe adds the evidence that the caller gave, or else that lies beside the file.
func (in input) observe(b *builder, format Format) error {
	parser := func(s *scan.Scanner) {
		b.Scanner = s
		readEvidence(b)
	}
	switch network := format == UAI || format == LG; {
	case in.Evidence != nil && !network:
		return in.misplacedEvidence(format)
	case in.Evidence != nil:
		in.name = "evidence"
		if file, ok := in.Evidence.(interface{ Name() string }); ok {
			in.name = file.Name()
		}
		return in.parse(in.Evidence, parser)
	case in.fsys == nil || !network:
		return nil
	}
	plain := trimCompression(in.name)
	for _, name := range []string{in.name + ".evid", plain + ".evid", plain + ".EVID", plain + ".evid.gz", plain + ".evid.xz", plain + ".evid.bz2"} {
		evidence := input{in.settings, in.fsys, name}
		if err := evidence.parseFile(parser); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (in input) misplacedEvidence(format Format) error {
	return in.wrap(fmt.Errorf("evidence applies to uai and lg files, not to %s", format))
}

// readEvidence reads k pairs of a variable and its value, after "k" or after
// "1 k" (one sample). The number of words, odd or even, tells which.
func readEvidence(b *builder) {
	b.SetComments("#c")
	var numbers, lines []int
	for b.Peek() != 0 {
		numbers, lines = append(numbers, b.Count("a number of the evidence")), append(lines, b.Line())
	}
	if len(numbers) == 0 {
		return
	}
	if len(numbers)%2 == 0 && numbers[0] == 1 {
		numbers, lines = numbers[1:], lines[1:]
	} else if areSamples(numbers) && !pairsHaveLines(lines[1:]) {
		b.Warnf(lines[0], "the evidence is read as %d observations, but could be as many samples, which are not supported", numbers[0])
	}
	count, pairs := numbers[0], numbers[1:]
	if b.Revisit(lines[0]); len(pairs)%2 != 0 || len(pairs)/2 != count {
		b.Failf("the evidence announces %d observations and holds %d numbers, not two for each; several samples are not supported", count, len(pairs))
	}
	observed := map[int]bool{}
	for i := 0; i < len(pairs) && b.OK(); i += 2 {
		b.Revisit(lines[1+i])
		if observed[pairs[i]] {
			b.Warnf(b.Line(), "variable %d is observed twice, and both must hold", pairs[i])
		}
		observed[pairs[i]] = true
		b.addObservation(pairs[i], pairs[i+1])
	}
}

// areSamples reports whether the numbers are a count of several samples, and then
// for each a count and so many pairs.
func areSamples(numbers []int) bool {
	samples, rest := numbers[0], numbers[1:]
	for ; samples > 0 && len(rest) > 0 && rest[0] <= (len(rest)-1)/2; samples-- {
		rest = rest[1+2*rest[0]:]
	}
	return numbers[0] > 1 && samples == 0 && len(rest) == 0
}

// pairsHaveLines reports, given the line of each number, whether each pair stands on a line of its own.
func pairsHaveLines(lines []int) bool {
	for pair := range slices.Chunk(lines, 2) {
		if len(pair) < 2 || pair[0] != pair[1] {
			return false
		}
	}
	return len(slices.Compact(slices.Clone(lines))) == len(lines)/2
}

func (b *builder) addObservation(x, a int) {
	b.startScope()
	if b.extendScope(b.Within(int64(x), "an observed variable", b.problem.NumVariables())); !b.OK() {
		return
	}
	b.startTable()
	b.tuples = append(b.tuples, b.Within(int64(a), "an observed value", b.sizes[0]))
	b.costs = append(b.costs, 0)
	b.add("evidence", b.listedTable(b.sizes, wcsp.Forbidden), b.scope...)
}
