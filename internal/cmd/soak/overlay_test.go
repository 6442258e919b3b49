package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestEveryThresholdIsDeclared(t *testing.T) {
	for _, b := range builds {
		if _, err := writeOverlay("../../..", filepath.Join(t.TempDir(), b.name), b.shrinkings); err != nil {
			t.Error(err)
		}
	}
}

func TestOnlyTheNamedConstantsChange(t *testing.T) {
	dir, files := t.TempDir(), map[string][]byte{}
	name := filepath.Join(dir, "a.go")
	if err := os.WriteFile(name, []byte("package a\nconst x, y = 1 << 20, 2 * x\nfunc f() { const z = 9 }\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, constant := range []string{"y", "z"} {
		if err := replace(files, dir, constant, 3); err != nil {
			t.Fatal(err)
		}
	}
	if got, want := string(files[name]), "package a\nconst x, y = 1 << 20, 3\nfunc f() { const z = 3 }\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if replace(files, dir, "f", 3) == nil {
		t.Error("a name that is no constant was taken")
	}
}
