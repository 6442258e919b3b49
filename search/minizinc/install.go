package minizinc

import (
	"embed"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
)

//go:embed library/*.mzn
var embedded embed.FS

// libraryFolder is where Install puts the library, beside the configuration.
const libraryFolder = "softac-mznlib"

// A configuration tells MiniZinc how to run a solver.
type configuration struct {
	ID             string     `json:"id"`
	Name           string     `json:"name"`
	Description    string     `json:"description"`
	Version        string     `json:"version"`
	Executable     string     `json:"executable"`
	Library        string     `json:"mznlib"`
	Tags           []string   `json:"tags"`
	StandardFlags  []string   `json:"stdFlags"`
	ExtraFlags     [][]string `json:"extraFlags"` // a name, a description, a type and a default
	SupportsFzn    bool       `json:"supportsFzn"`
	NeedsSolns2Out bool       `json:"needsSolns2Out"`
}

// Install writes into dir a solver configuration named softac, and its library of predicates.
// It replaces what an earlier call wrote there. MiniZinc will run the executable, whose path
// should be absolute, with flags of the softac command and the name of a FlatZinc file.
func Install(dir, executable string) error {
	library, err := fs.Sub(embedded, "library")
	if err != nil {
		return err
	}
	if err := os.RemoveAll(filepath.Join(dir, libraryFolder)); err != nil {
		return err
	}
	if err := os.CopyFS(filepath.Join(dir, libraryFolder), library); err != nil {
		return err
	}
	text, err := json.MarshalIndent(configuration{
		ID: "com.github.softac-go.softac", Name: "softac", Description: "A soft constraint optimizer",
		Version: version(), Executable: executable, Library: libraryFolder,
		Tags:          []string{"cp", "int"},
		StandardFlags: []string{"-a", "-i", "-n", "-f", "-p", "-r", "-s", "-t", "-v"},
		ExtraFlags: [][]string{
			{"--gap", "Stop once the bound is within this fraction of the objective", "float", "0"},
			{"--nodes", "Stop after this number of nodes", "int", "0"},
			{"--without", "Techniques to leave out, separated by commas", "string", ""},
			{"--limit", "A limit on the input, as name=number", "string", ""},
		},
		SupportsFzn: true, NeedsSolns2Out: true,
	}, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "softac.msc"), append(text, '\n'), 0o666)
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "0.0.0"
}
