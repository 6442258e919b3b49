package softac_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func pages(t *testing.T) map[string]string {
	names, err := filepath.Glob("docs/*.md")
	if err != nil || len(names) == 0 {
		t.Fatalf("found the pages %v, %v", names, err)
	}
	texts := map[string]string{}
	for _, name := range append(names, "README.md") {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		texts[name] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return texts
}

// recipeNames declares what the manual's recipes take as given.
const recipeNames = `package recipe
import ("context"; "fmt"; "time"; "github.com/softac-go/softac/search/plan"; "github.com/softac-go/softac/search"; "github.com/softac-go/softac/wcsp")
type slot struct{ day int }
var (
	roster *plan.Plan; shift wcsp.Var[string]; past []int; _ = fmt.Sprint; _ time.Time
	ctx context.Context; p *wcsp.Problem; res search.Result; d, horizon int; workers []int; distance [][]wcsp.Cost
	x, y, hours wcsp.Int; loads []wcsp.Int; dig, pour wcsp.Task; tasks []wcsp.Task
	audit wcsp.Var[bool]; way wcsp.Var[string]; lectures []wcsp.Var[slot]; monday, month, signers []wcsp.Var[string]; next []wcsp.Var[int]
	routes wcsp.Routes; load, clock wcsp.Totals; setups wcsp.Travel; van, stop int; lengths, due []int
	lathe, mill []wcsp.Task; changeover [][]int
)
func _() {
`

// wholeFile puts a block that is only some statements in a function.
func wholeFile(block string) string {
	if strings.Contains(block, "package ") {
		return block
	}
	for _, declared := range regexp.MustCompile(`(?m)^(\w+(?:, \w+)*) :=`).FindAllStringSubmatch(block, -1) {
		block += "_ = []any{" + declared[1] + "}\n"
	}
	return recipeNames + block + "}\n"
}

// Each Go block of the manual is type-checked by go vet, in
// a workspace that joins it to this module.
func TestTheManualsGoBlocksCompile(t *testing.T) {
	root, err := os.Getwd()
	if _, missing := exec.LookPath("go"); err != nil || missing != nil {
		t.Skip("the go command is not at hand")
	}
	dir := t.TempDir()
	files := map[string]string{
		"go.mod":  "module manual\n\ngo 1.26.0\n",
		"go.work": fmt.Sprintf("go 1.26.0\n\nuse .\nuse %q\n", root),
	}
	for name, text := range pages(t) {
		for i, block := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(text, -1) {
			files[fmt.Sprintf("%s%d/block.go", strings.TrimSuffix(filepath.Base(name), ".md"), i)] = wholeFile(block[1])
		}
	}
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	goCommand := func(args ...string) string {
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK="+filepath.Join(dir, "go.work"))
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, out)
		}
		return string(out)
	}
	goCommand("vet", "./...")
	if out := goCommand("run", "./README0"); out != "optimal 0 late early\n" {
		t.Errorf("the README's program prints %q", out)
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for name, text := range texts {
		for _, link := range regexp.MustCompile(`\]\(([^):# ]*)(#[^) ]+)?\)`).FindAllStringSubmatch(text, -1) {
			target := name
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(name), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", name, err)
			}
			heading := "(?im)^#+ " + strings.ReplaceAll(strings.TrimPrefix(link[2], "#"), "-", `\W+`) + "$"
			if link[2] != "" && !regexp.MustCompile(heading).MatchString(texts[target]) {
				t.Errorf("%s: %s has no heading %s", name, target, link[2])
			}
		}
	}
}
