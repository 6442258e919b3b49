package steps

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/softac-go/softac"
	// counting is the environment variable that tells a test that it is the rebuilt one.
	counting = "SOFTAC_COUNTING_STEPS"
)

// Rerun runs the calling test in a build that counts steps, fails if that does, and returns true.
// In that build it returns false, and the test is to go on.
func Rerun(t *testing.T) bool {
	t.Helper()
	if os.Getenv(counting) != "" {
		return false
	}
	overlay, err := writeOverlay(t.TempDir(), goCommand(t, "list", "-deps", "-test", "-f", sources, "."))
	if err != nil {
		t.Fatal(err)
	}
	pattern := "^" + t.Name() + "$"
	if _, subtests, ok := strings.Cut(flag.Lookup("test.run").Value.String(), "/"); ok {
		pattern += "/" + subtests
	}
	t.Log(goCommand(t, "test", "-count=1", "-vet=off", "-overlay", overlay, fmt.Sprint("-v=", testing.Verbose()), "-run", pattern, "."))
	return true
}

// sources has "go list" print the files of this module's packages, but for tests and their kits.
const sources = `{{if and .Module .Module.Main}}{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}{{end}}`

func goCommand(t *testing.T, arguments ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", arguments...)
	command.Env = append(os.Environ(), counting+"=1")
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", arguments[0], err, out)
	}
	return string(out)
}

// writeOverlay writes a counting copy of each file of the library that a listing has, and returns
// the name of their list, for the go command's -overlay.
func writeOverlay(dir, listing string) (string, error) {
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for line := range strings.Lines(listing) {
		name := filepath.Clean(strings.TrimSpace(line))
		isTest := strings.HasSuffix(name, "_test.go") || strings.Contains(filepath.ToSlash(name), "/internal/testkit/")
		if isTest || filepath.Ext(name) != ".go" || overlay.Replace[name] != "" {
			continue
		}
		source, err := os.ReadFile(name)
		if err != nil {
			return "", err
		}
		source, err = withSteps(name, source)
		if err != nil {
			return "", err
		}
		overlay.Replace[name] = filepath.Join(dir, fmt.Sprint(len(overlay.Replace), ".go"))
		if err := os.WriteFile(overlay.Replace[name], source, 0o600); err != nil {
			return "", err
		}
	}
	list, err := json.Marshal(overlay)
	if err != nil {
		return "", err
	}
	name := filepath.Join(dir, "overlay.json")
	return name, os.WriteFile(name, list, 0o600)
}

// withSteps returns a source with its calls of Take. Every line keeps its number.
func withSteps(name string, source []byte) ([]byte, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, name, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	var heads []token.Pos
	for node := range ast.Preorder(file) {
		switch n := node.(type) {
		case *ast.ForStmt:
			heads = append(heads, n.Body.Lbrace+1)
		case *ast.RangeStmt:
			heads = append(heads, n.Body.Lbrace+1)
		case *ast.FuncLit: // which the standard library's loops call, to sort and to search
			heads = append(heads, n.Body.Lbrace+1)
		}
	}
	if len(heads) == 0 {
		return source, nil
	}
	insert := func(at token.Pos, text string) {
		source = slices.Insert(source, positions.Position(at).Offset, []byte(text)...)
	}
	slices.Sort(heads)
	for _, head := range slices.Backward(heads) {
		insert(head, "countedSteps.Take();")
	}
	insert(file.Name.End(), `; import countedSteps "`+module+`/internal/testkit/steps"`)
	return source, nil
}
