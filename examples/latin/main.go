// Latin completes a Latin square: each letter once in every row and column.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

const letters = "ABCDEF"

var puzzle = []string{
	".....F",
	"B..A.E",
	".AB...",
	"...CE.",
	"E...DB",
	".D....",
}

func main() {
	p := wcsp.New()
	rows, columns := make([][]wcsp.Var[rune], len(puzzle)), make([][]wcsp.Var[rune], len(puzzle))
	for r, line := range puzzle {
		for c, given := range line {
			choices := []rune{given}
			if given == '.' {
				choices = []rune(letters)
			}
			cell := wcsp.NewVar(p, fmt.Sprintf("r%dc%d", r, c), choices...)
			rows[r], columns[c] = append(rows[r], cell), append(columns[c], cell)
		}
	}
	for i := range puzzle {
		wcsp.AllDifferent(p, "row", wcsp.Forbidden, rows[i])
		wcsp.AllDifferent(p, "column", wcsp.Forbidden, columns[i])
	}

	res, err := search.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	if res.Assignment == nil {
		log.Fatal("the square cannot be completed")
	}
	for r, row := range rows {
		fmt.Print(puzzle[r], "  ->  ")
		for _, cell := range row {
			fmt.Printf("%c", cell.In(res.Assignment))
		}
		fmt.Println()
	}
}
