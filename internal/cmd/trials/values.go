package main

import "github.com/softac-go/softac/wcsp"

// mostCount limits the counts in the header of a file.
const mostCount = 1 << 24

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func valuesOf(vars []wcsp.Var[int], assignment []int) []int {
	values := make([]int, len(vars))
	for i, v := range vars {
		values[i] = v.In(assignment)
	}
	return values
}
