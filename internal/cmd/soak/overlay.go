package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// writeOverlay writes the files that the shrinkings change into a new directory, and
// returns the name of their list, for the go command's -overlay.
func writeOverlay(root, dir string, shrinkings []shrinking) (string, error) {
	root, err := filepath.Abs(root)
	if err != nil {
		return "", err
	}
	files := map[string][]byte{}
	for _, s := range shrinkings {
		for name, value := range s.values {
			if err := replace(files, filepath.Join(root, s.folder), name, value); err != nil {
				return "", err
			}
		}
	}
	if err := os.Mkdir(dir, 0o700); err != nil {
		return "", err
	}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for name, source := range files {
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

// replace changes a constant in the files, to which it adds the one that declares it.
func replace(files map[string][]byte, folder, constant string, value int) error {
	names, err := filepath.Glob(filepath.Join(folder, "*.go"))
	if err != nil {
		return err
	}
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		source, changed := files[name]
		if !changed {
			if source, err = os.ReadFile(name); err != nil {
				return err
			}
		}
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, name, source, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		if old := valueOf(file, constant); old != nil {
			from, to := positions.Position(old.Pos()).Offset, positions.Position(old.End()).Offset
			files[name] = slices.Concat(source[:from], fmt.Append(nil, value), source[to:])
			return nil
		}
	}
	return fmt.Errorf("%s declares no %s: correct the list in internal/cmd/soak/thresholds.go", folder, constant)
}

// valueOf returns what a file declares a name to be, or nil.
func valueOf(file *ast.File, name string) ast.Expr {
	for node := range ast.Preorder(file) {
		if spec, ok := node.(*ast.ValueSpec); ok {
			if i := slices.IndexFunc(spec.Names, func(n *ast.Ident) bool { return n.Name == name }); i >= 0 && i < len(spec.Values) {
				return spec.Values[i]
			}
		}
	}
	return nil
}
