// Planner lives with the roster of a ward, as a rostering service would. It solves it, says
// why it costs what it does, drags a shift, repairs it when someone is sick, shows the closest
// plan when there is no solution, and saves the model.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/plan"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

func main() {
	s := &session{ward: newWard(28), out: os.Stdout, limits: search.Options{StallTime: time.Second, TimeLimit: 10 * time.Second}}
	if err := s.run(context.Background(), filepath.Join(os.TempDir(), "ward.softac.gz")); err != nil {
		log.Fatal(err)
	}
}

// A session is a planner's day with one ward.
type session struct {
	*ward
	out    io.Writer
	limits search.Options // of each search
	roster *plan.Plan
}

func (s *session) run(ctx context.Context, file string) error {
	for _, step := range []func(context.Context) error{s.solve, s.drag, s.repair, s.overbook, s.extend} {
		if err := step(ctx); err != nil {
			return err
		}
		fmt.Fprintln(s.out)
	}
	for _, size := range s.problem.Statistics()[:3] {
		fmt.Fprintf(s.out, "%s has %d terms, %d derived variables and %d cells, in %d kB\n", size.Rule, size.Terms, size.Derived, size.Cells, size.Bytes/1000)
	}
	fmt.Fprintln(s.out, "saving the model as", file)
	return format.WriteFile(file, s.problem)
}

// best returns the best plan that a search finds before it stalls.
func (s *session) best(ctx context.Context, p *wcsp.Problem, start []int, pins []wcsp.Literal) (*plan.Plan, error) {
	opts := s.limits
	opts.Start, opts.Assume = start, pins
	res, err := search.Solve(ctx, p, &opts)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(s.out, "%v (%v): from level 0 up, the costs are %v and their bounds %v\n", res.Status, res.Reason, res.Levels, res.LevelBounds)
	return plan.New(p, res.Assignment)
}

// solve makes the first roster, and says where its cost comes from.
func (s *session) solve(ctx context.Context) (err error) {
	if s.roster, err = s.best(ctx, s.problem, nil, nil); err != nil {
		return err
	}
	violations := s.roster.Violations()
	for _, rule := range violations.ByRule() {
		fmt.Fprintf(s.out, "%s: %d instances cost %d\n", rule.Name, len(rule.Violations), rule.Cost(rule.Violations[0].Level))
	}
	nurse := violations.BySubject("nurse")[0]
	fmt.Fprintf(s.out, "for %s: %v\n", nurse.Name, nurse.Violations)
	return nil
}

// drag ranks the nurses for one shift, gives it to the worst, and thinks better of that.
func (s *session) drag(context.Context) error {
	who := s.shifts[100].who
	choices, err := s.roster.Rank(who.Index())
	if err != nil {
		return err
	}
	worst := choices[len(choices)-1]
	for _, c := range append(choices[:2:2], worst) {
		fmt.Fprintf(s.out, "%s would score %v, with %v\n", s.problem.FormatLiteral(c.Edit), c.Score, c.Breaks)
	}
	if _, err := s.roster.Apply(worst.Edit); err != nil {
		return err
	}
	fmt.Fprintln(s.out, "dragged:", s.roster.Score())
	s.roster.Undo()
	fmt.Fprintln(s.out, "undone:", s.roster.Score())
	return nil
}

// repair takes a nurse off for a week, keeps the days that are past, and changes as little as it can.
func (s *session) repair(ctx context.Context) error {
	old, today := s.roster.Assignment(), s.shifts[len(s.shifts)/2]
	q := s.problem.Clone()
	s.sick(q, today.who.In(old), today.day, today.day+6)
	wcsp.Stay(q, "changes", 1, old)
	fmt.Fprintf(s.out, "%s is sick from day %d\n", today.who.In(old), today.day)
	repaired, err := s.best(ctx, q, old, s.roster.Pin(s.before(today.day)...))
	if err != nil {
		return err
	}
	difference := plan.Diff(s.roster, repaired)
	for _, move := range difference.Moves {
		fmt.Fprintf(s.out, "%s goes from %s to %s\n", move.Variable, move.From, move.To)
	}
	fmt.Fprintf(s.out, "%d violations are new, and %d gone\n", len(difference.Added), len(difference.Removed))
	return nil
}

// overbook promises one nurse two shifts that clash, asks why there is then no roster, and shows the closest.
func (s *session) overbook(ctx context.Context) error {
	old, q := s.roster.Assignment(), s.problem.Clone()
	name := s.shifts[1].who.In(old)
	for _, shift := range s.shifts[1:3] {
		wcsp.About(q, aboutDay(shift.day), func() { wcsp.Require(q, "promised", wcsp.Forbidden, shift.who.OneOf(name)) })
	}
	conflict, err := search.Explain(ctx, q, &search.Options{TimeLimit: s.limits.TimeLimit, Workers: s.limits.Workers})
	if err != nil {
		return err
	}
	fmt.Fprintf(s.out, "%v, because of %v\n", conflict.Status, conflict.Instances)
	opts := s.limits
	opts.Start = old
	closest, err := plan.Closest(ctx, q, &opts)
	if err != nil {
		return err
	}
	if closest.Plan == nil {
		return errors.New("the time ran out before there was a plan")
	}
	fmt.Fprintf(s.out, "the closest plan breaks %v\n", closest.Plan.Violations().Broken())
	return nil
}

// extend builds the model afresh with one more day, and goes on from the roster.
func (s *session) extend(ctx context.Context) error {
	longer := newWard(s.days + 1)
	start, err := s.roster.Carry(longer.problem)
	if err != nil {
		return err
	}
	wcsp.Stay(longer.problem, "changes", 1, start)
	fmt.Fprintf(s.out, "one more day has %d more shifts\n", len(longer.shifts)-len(s.shifts))
	_, err = s.best(ctx, longer.problem, start, nil)
	return err
}
