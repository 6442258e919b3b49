package minizinc_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/softac-go/softac/search/minizinc"
)

func ExampleSolve() {
	const flatZinc = `
var 1..9: x :: output_var;
var 1..9: y :: output_var;
constraint int_lin_eq([2, 3], [x, y], 23);
solve maximize y;`
	if _, err := minizinc.Solve(context.Background(), os.Stdout, strings.NewReader(flatZinc), nil); err != nil {
		log.Fatal(err)
	}
	// Output:
	// x = 1;
	// y = 7;
	// ----------
	// ==========
}
