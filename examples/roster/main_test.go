package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// Many rosters tie for the best, so the test holds only what they have in common.
func TestRosterAnswersEachQuestion(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "output"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = file
	main()
	output, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	const roster = `  Mon .* Sun\n(  \w+( +[ELN.]){7}\n){5}(  lost: \w+ wants .* \(\d+\)\n)+\n`
	for _, want := range []string{
		`  cost 2` + roster + `(  cost \d` + roster + `){2}The best`,
		`  off +2\n  early +2\n  late +2\n  night +6\n`,
		`Friday night\?\n\n  cost 6 .*\n  Ana +([ELN.] +){4}N (.*\n){5}  lost: Ana wants no nights \(4\)`,
		`hold\n +rule: +one person on each shift on Sat\n +rule: +Dev rests between shifts\n( +request: (Ana|Chloe|Dev) .*\n){4}$`,
	} {
		if !regexp.MustCompile(want).Match(output) {
			t.Errorf("no match for %s in\n%s", want, output)
		}
	}
}
