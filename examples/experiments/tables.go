package main

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// warehouses is table 6.6.
func (l *lab) warehouses(ctx context.Context) error {
	const names = `cap51 cap61 cap62 cap63 cap64 cap71 cap72 cap73 cap74 cap81 cap82 cap84
		cap101 cap102 cap103 cap104 capmo1 capmo2 capmo3 capmo4`
	return l.table(ctx, "warehouses", strings.Fields(names), ".txt*", ".wcsp*")
}

// radioLinks is tables 6.8 and 6.9. The sizes in table 6.7 are those of the
// wcsp files, where a duplex pair is one variable, so it prefers those to the
// CALMA directories.
func (l *lab) radioLinks(ctx context.Context) error {
	const names = `CELAR6-SUB0 CELAR6-SUB1 CELAR6-SUB2 CELAR6-SUB3 CELAR7-SUB0 CELAR7-SUB1 CELAR7-SUB2 CELAR7-SUB3
		graph05 graph06 graph07 graph11 graph12 graph13 scen06 scen07 scen09`
	return l.table(ctx, "radio", strings.Fields(names), ".wcsp*", "")
}

func (l *lab) table(ctx context.Context, title string, names []string, suffixes ...string) error {
	if l.instances == "" {
		fmt.Fprintf(l.log, "%s: skipped, for want of -instances\n", title)
		return nil
	}
	rows := [][]string{{"instance", "variables", "algorithm", "finished", "status", "cost", "bound", "checks", "nodes", "seconds"}}
	for _, name := range names {
		p, err := l.read(ctx, name, suffixes)
		if err != nil {
			return err
		}
		if p == nil {
			fmt.Fprintf(l.log, "%s: %s is not in %s\n", title, name, l.instances)
			continue
		}
		for _, algorithm := range compared() {
			o, err := solve(ctx, p, algorithm, l.limit)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", algorithm, name, err)
			}
			rows = append(rows, []string{
				name, strconv.Itoa(p.NumVariables()), algorithm, strconv.FormatBool(o.finished()),
				o.Status.String(), p.FormatCost(o.Cost), p.FormatCost(o.Bound),
				strconv.FormatInt(o.Stats.Checks, 10), strconv.FormatInt(o.Stats.Nodes, 10), number(o.spent.Seconds()),
			})
			fmt.Fprintf(l.log, "%s: %s, %s: %v, %s\n", title, name, algorithm, o.Status, p.FormatCost(o.Cost))
		}
	}
	return l.writeCSV(title, rows)
}

// read looks for an instance in the directory and one level below it. It
// returns nil if there is none.
func (l *lab) read(ctx context.Context, name string, suffixes []string) (*wcsp.Problem, error) {
	directory := os.DirFS(l.instances)
	for _, suffix := range suffixes {
		for _, place := range []string{"", "*/"} {
			paths, err := fs.Glob(directory, place+name+suffix)
			if err != nil {
				return nil, err
			}
			if len(paths) > 0 {
				return format.ReadFS(ctx, directory, paths[0], nil)
			}
		}
	}
	return nil, nil
}
