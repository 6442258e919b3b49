package minizinc_test

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/softac-go/softac/search/minizinc"
)

// A compiler returns the FlatZinc that some release of MiniZinc makes of a model, with softac's library.
type compiler func(t *testing.T, model string) string

// compileFlags turn model.mzn into model.fzn.
var compileFlags = []string{"--compile", "--no-output-ozn", "--fzn", "model.fzn", "model.mzn"}

// eachCompiler runs a test with the minizinc command, and with each of MiniZinc's npm packages
// whose folder is in the list SOFTAC_MINIZINC_NPM.
func eachCompiler(t *testing.T, test func(*testing.T, compiler)) {
	solvers := t.TempDir()
	if err := minizinc.Install(solvers, "softac"); err != nil {
		t.Fatal(err)
	}
	t.Run("command", func(t *testing.T) { test(t, commandCompiler(t, solvers)) })
	t.Run("npm", func(t *testing.T) {
		packages := filepath.SplitList(os.Getenv("SOFTAC_MINIZINC_NPM"))
		if len(packages) == 0 {
			t.Skip("SOFTAC_MINIZINC_NPM names no package")
		}
		for _, folder := range packages {
			t.Run(folder, func(t *testing.T) { test(t, npmCompiler(t, solvers, folder)) })
		}
	})
}

func commandCompiler(t *testing.T, solvers string) compiler {
	if _, err := exec.LookPath("minizinc"); err != nil {
		t.Skip("minizinc is not at hand")
	}
	return func(t *testing.T, model string) string {
		cmd := exec.CommandContext(t.Context(), "minizinc", append([]string{"--solver", filepath.Join(solvers, "softac.msc")}, compileFlags...)...)
		cmd.Dir = t.TempDir()
		if err := os.WriteFile(filepath.Join(cmd.Dir, "model.mzn"), []byte(model), 0o666); err != nil {
			t.Fatal(err)
		}
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		flatZinc, err := os.ReadFile(filepath.Join(cmd.Dir, "model.fzn"))
		if err != nil {
			t.Fatal(err)
		}
		return string(flatZinc)
	}
}

// npmCompiler starts one process for all models, since the WebAssembly is slow to load.
func npmCompiler(t *testing.T, solvers, folder string) compiler {
	cmd := exec.CommandContext(t.Context(), "node", "testdata/wasm.cjs", folder)
	cmd.Stderr = t.Output()
	requests, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test's context kills it

	files, answers := readTree(t, os.DirFS(solvers)), json.NewDecoder(out)
	args := append([]string{"--solver", "/minizinc/softac.msc"}, compileFlags...) // the build puts the files in that folder
	return func(t *testing.T, model string) string {
		files["model.mzn"] = model
		if err := json.NewEncoder(requests).Encode(map[string]any{"files": files, "args": args, "outputFiles": []string{"model.fzn"}}); err != nil {
			t.Fatal(err)
		}
		var answer struct {
			Code            int
			Stderr, Message string
			OutputFiles     map[string]string
		}
		if err := answers.Decode(&answer); err != nil {
			t.Fatal(err)
		}
		if answer.Code != 0 {
			t.Fatalf("exit code %d: %s%s", answer.Code, answer.Stderr, answer.Message)
		}
		return answer.OutputFiles["model.fzn"]
	}
}

// readTree returns the text of each file, by its path.
func readTree(t *testing.T, tree fs.FS) map[string]string {
	files := map[string]string{}
	err := fs.WalkDir(tree, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := fs.ReadFile(tree, path)
		files[path] = string(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}
