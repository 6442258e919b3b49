package softac_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/softac-go/softac/"

// layers are the top-level packages. Each may depend on those before it only.
var layers = []string{"semiring", "wcsp", "propagate", "search", "examples"}

// list returns, for each package of the module, the paths in a field of go list,
// less the standard library's. Those within the module are relative to it.
func list(t *testing.T, field string) map[string][]string {
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is not at hand")
	}
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .`+field+` " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		paths := slices.DeleteFunc(strings.Fields(line), func(path string) bool { return !hasHost(path) })
		for i := range paths {
			paths[i] = strings.TrimPrefix(paths[i], module)
		}
		packages[paths[0]] = paths[1:]
	}
	return packages
}

func top(path string) string {
	first, _, _ := strings.Cut(path, "/")
	return first
}

// hasHost reports whether a path starts with a host name.
func hasHost(path string) bool { return strings.Contains(top(path), ".") }

func TestImportsRunOneWay(t *testing.T) {
	for name, dependencies := range list(t, "Deps") {
		layer := slices.Index(layers, top(name))
		if layer < 0 || name == "propagate/propagatetest" { // that kit runs a whole search too
			continue
		}
		for _, dependency := range dependencies {
			if slices.Index(layers, top(dependency)) > layer {
				t.Errorf("%s depends on %s", name, dependency)
			}
		}
	}
}

// floors are the folders under internal/, with the public packages that they rest
// on. A package may import those on its own floor and the earlier ones only.
var floors = []string{
	"internal/base", "internal/text", "internal/run", "semiring", "internal/constraint", "internal/origin", "wcsp", "internal/model", "internal/presolve", "internal/delta", "internal/network", "propagate",
	"internal/solver", "internal/engine", "internal/checkpoint", "internal/pareto", "search", "internal/testkit", "internal/cmd",
}

func under(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

func floorOf(path string) int {
	return slices.IndexFunc(floors, func(folder string) bool { return under(path, folder) })
}

func TestInternalImportsRunOneWay(t *testing.T) {
	for name, imports := range list(t, "Imports") {
		if top(name) == "internal" && floorOf(name) < 0 {
			t.Errorf("%s is on no floor", name)
		}
		for _, path := range imports {
			if floorOf(name) >= 0 && floorOf(path) > floorOf(name) && name != "propagate/propagatetest" {
				t.Errorf("%s imports %s", name, path)
			}
		}
	}
}

// Solvers share what these hold, and may use nothing else of each other's.
var sharedBySolvers = []string{"internal/solver/msac", "internal/solver/space", "internal/solver/lns"}

func TestSolversDoNotReachIntoEachOther(t *testing.T) {
	for name, imports := range list(t, "Imports") {
		folder, ok := strings.CutPrefix(name, "internal/solver/")
		for _, path := range imports {
			shared := slices.ContainsFunc(sharedBySolvers, func(folder string) bool { return under(path, folder) })
			step := name == "internal/solver/rootnode" && path == "internal/solver/passing" // passing is a step towards the root too
			if ok && strings.HasPrefix(path, "internal/solver/") && !under(path, "internal/solver/"+top(folder)) && !shared && !step {
				t.Errorf("%s imports %s", name, path)
			}
		}
	}
}

func TestTheCoreNeedsNoModuleButSys(t *testing.T) {
	dependencies := list(t, "Deps")
	for _, name := range []string{"semiring", "wcsp", "propagate", "search"} {
		if len(dependencies[name]) == 0 {
			t.Errorf("%s is not listed", name)
		}
		for _, dependency := range dependencies[name] {
			if hasHost(dependency) && dependency != "golang.org/x/sys/cpu" {
				t.Errorf("%s depends on %s", name, dependency)
			}
		}
	}
}

func TestOnlyTheClusterLinksNATS(t *testing.T) {
	for name, dependencies := range list(t, "Deps") {
		links := slices.ContainsFunc(dependencies, func(path string) bool { return strings.HasPrefix(path, "github.com/nats-io/") })
		if want := slices.Contains([]string{"search/cluster", "search/cluster/internal/broker", "examples/softac"}, name); links != want {
			t.Errorf("%s links NATS: %v, want %v", name, links, want)
		}
	}
}

func TestExamplesUseThePublicAPIOnly(t *testing.T) {
	for name, imports := range list(t, "Imports") {
		for _, path := range imports {
			if top(name) == "examples" && top(path) == "internal" {
				t.Errorf("%s imports %s", name, path)
			}
		}
	}
}

// The solver of other valuations than integer costs has no model, and makes problems for the engine.
func TestSolversReadTheModelAndNoProblem(t *testing.T) {
	reading := regexp.MustCompile(`wcsp\.(Problem|Term)\b|\.\(\*(constraint|wcsp)\.|Function\.\(type\)`)
	files := 0
	err := filepath.WalkDir("internal/solver", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") || under(filepath.ToSlash(path), "internal/solver/valued") {
			return err
		}
		files++
		source, err := os.ReadFile(path)
		if found := reading.Find(source); found != nil {
			t.Errorf("%s has %s", path, found)
		}
		return err
	})
	if err != nil || files == 0 {
		t.Errorf("it read %d files: %v", files, err)
	}
}
