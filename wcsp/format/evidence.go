package format

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format/internal/scan"
)

// observe adds the evidence that the caller gave, or else that lies beside the file.
func (in input) observe(b *builder) error {
	parser := func(s *scan.Scanner) {
		b.Scanner = s
		readEvidence(b)
	}
	if in.Evidence != nil {
		in.name = "evidence"
		return in.parse(in.Evidence, parser)
	}
	if in.fsys == nil {
		return nil
	}
	plain := trimCompression(in.name)
	for _, name := range []string{in.name + ".evid", plain + ".evid", plain + ".EVID", plain + ".evid.gz", plain + ".evid.xz"} {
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
	b.Comment = '#'
	var numbers []int
	for b.Peek() != 0 {
		numbers = append(numbers, b.Count("a number of the evidence"))
	}
	if len(numbers) == 0 {
		b.Failf("the evidence is empty: write 0 for no observations")
		return
	}
	if len(numbers)%2 == 0 && numbers[0] == 1 {
		numbers = numbers[1:]
	}
	count, pairs := numbers[0], numbers[1:]
	if len(pairs)%2 != 0 || len(pairs)/2 != count {
		b.Failf("the evidence announces %d observations and holds %d numbers, not two for each; several samples are not supported", count, len(pairs))
	}
	for ; b.OK() && len(pairs) > 0; pairs = pairs[2:] {
		b.startScope()
		b.extendScope(b.Within(int64(pairs[0]), "an observed variable", b.problem.NumVariables()))
		if !b.OK() {
			return
		}
		b.startTable()
		b.tuples = append(b.tuples, b.Within(int64(pairs[1]), "an observed value", b.sizes[0]))
		b.costs = append(b.costs, 0)
		b.add("evidence", b.listedTable(b.sizes, wcsp.Forbidden), b.scope...)
	}
}
