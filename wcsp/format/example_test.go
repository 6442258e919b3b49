package format_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"testing/fstest"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/gen"
)

func ExampleRead() {
	const clauses = `
c x1 or x2 must hold, and each costs something
h 1 2 0
3 -1 0
5 -2 0`
	p, err := format.Read(context.Background(), strings.NewReader(clauses), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, assignment := range [][]int{{0, 0}, {1, 0}, {1, 1}} {
		cost, _ := p.Evaluate(assignment)
		fmt.Println(assignment, p.FormatCost(cost))
	}
	// Output:
	// [0 0] forbidden
	// [1 0] 3
	// [1 1] 8
}

func ExampleOptions_warnings() {
	const clauses = "h 1 2\n3 -1 0\n" // the first lacks its 0
	opts := &format.Options{Format: format.WCNF, Warnings: os.Stdout}
	if _, err := format.Read(context.Background(), strings.NewReader(clauses), opts); err != nil {
		log.Fatal(err)
	}
	// Output: line 1: warning: the clause runs over the end of its line: its 0 may be missing
}

// A CALMA instance is a directory, and the caller chooses what it minimises.
func ExampleReadFS() {
	files := fstest.MapFS{
		"radio/dom.txt": {Data: []byte("1 3 100 120 300")},
		"radio/var.txt": {Data: []byte("13 1\n14 1")},
		"radio/ctr.txt": {Data: []byte("13 14 C > 50")},
	}
	p, err := format.ReadFS(context.Background(), files, "radio", &format.Options{Criterion: gen.Span})
	if err != nil {
		log.Fatal(err)
	}
	assignment, err := format.ReadSolution(strings.NewReader("13 = 300\n14 = 120"), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Evaluate(assignment))
	// Output: 300 <nil>
}

func ExampleWrite() {
	p := wcsp.New()
	p.SetName("lunch")
	p.SetDecimals(2)
	dish := wcsp.NewVar(p, "dish", "soup", "pie")
	wcsp.Unary(p, "price", dish, func(d string) wcsp.Cost { return 450 + wcsp.If(d == "pie", 275) })

	if err := format.Write(os.Stdout, p, format.CFN); err != nil {
		log.Fatal(err)
	}
	fmt.Println(format.Write(os.Stdout, p, format.WCSP))
	// Output:
	// {
	//   "problem": {"name": "lunch", "mustbe": "<7.26"},
	//   "variables": {
	//     "dish": ["soup", "pie"]
	//   },
	//   "functions": {
	//     "price": {"scope": ["dish"], "costs": [4.50, 7.25]}
	//   }
	// }
	// cannot be written: the costs have 2 decimal places, and wcsp has only whole numbers; use cfn
}

func ExampleWriteSolution() {
	p := wcsp.New()
	wcsp.NewVar(p, "dish", "soup", "pie")
	wcsp.NewVar(p, "table number", 4, 7)
	if err := format.WriteSolution(os.Stdout, p, []int{1, 0}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// dish = pie
	// "table number" = 4
}

func ExampleError() {
	_, err := format.Read(context.Background(), strings.NewReader("tiny 1 2 1 10\n2\n1 0 0 1\n2 5\n"), nil)
	if at, ok := errors.AsType[*format.Error](err); ok {
		fmt.Println(at.Line, at.Err)
	}
	// Output: 4 a value index is 2, out of the range 0 to 1
}
