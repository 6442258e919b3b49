package checkpoint_test

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// readingCalls neither change a problem nor make a part of one, so no stored file depends on them.
var readingCalls = strings.Fields(`
	Condition.In Int.In Literal.String Var.In Var.String Var.Values
	Problem.Better Problem.Breakdown Problem.Cutoff Problem.Decimals Problem.Err Problem.Evaluate Problem.FormatCost
	Problem.FormatLiteral Problem.GoString Problem.Levels Problem.Name Problem.NumVariables Problem.Size Problem.Terms
	Problem.ValueName Problem.VariableName
	Instance.String Problem.Instances Problem.StatedTerms Problem.Statistics Subject.In Subject.String Subject.Var Routes.In
	NewValued PerInstance PerRule PerSubject Account.String ChargeOf.String Valued.Breakdown Valued.Err Valued.Evaluate Valued.Problem Valued.Semiring
	Table.Cost Table.Costs Table.Default Table.Range Table.Sizes Table.Tuples`)

func TestStoredModelsUseEveryCall(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is not at hand")
	}
	files := token.NewFileSet()
	config := types.Config{Importer: importer.ForCompiler(files, "gc", func(path string) (io.ReadCloser, error) {
		export, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.Export}}", path).Output()
		if err != nil {
			return nil, err
		}
		return os.Open(strings.TrimSpace(string(export)))
	})}
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}}
	sources := []*ast.File{must(parser.ParseFile(files, "", "package checkpoint_test; func later(string, any) any", 0))}
	for _, name := range must(filepath.Glob("stored_models*_test.go")) {
		sources = append(sources, must(parser.ParseFile(files, name, nil, 0)))
	}
	must(config.Check("models", files, sources, info))
	used := map[*types.Func]bool{}
	for _, object := range info.Uses {
		if f, ok := object.(*types.Func); ok {
			used[f.Origin()] = true
		}
	}
	check := func(name string, f *types.Func) {
		if f.Exported() && !used[f] && !slices.Contains(readingCalls, name) {
			t.Errorf("no stored model uses wcsp.%s", name)
		}
	}
	scope := must(config.Importer.Import("github.com/softac-go/softac/wcsp")).Scope()
	for _, name := range scope.Names() {
		if f, ok := scope.Lookup(name).(*types.Func); ok {
			check(name, f)
		} else if named, ok := scope.Lookup(name).Type().(*types.Named); ok && token.IsExported(name) {
			for method := range named.Methods() {
				check(name+"."+method.Name(), method)
			}
		}
	}
}
