package branch

import (
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// journalLayout changes with what a journal writes.
const journalLayout = 1

// A journal is the memo of a solve. It has a page for each start: the digest of the presolved
// program, its cuts, and what the root fixed. Presolve leads from each page to the next, so a
// later solve follows them for as long as it gets the same programs. The page of the search
// in progress goes on with its state.
//
// A nil *journal keeps nothing.
type journal struct {
	done, ahead [][]byte // the pages behind, and those still to follow
	digest      pack.Digest
	current     *search
}

func openJournal(memos *solver.Memos, p *program.Program) *journal {
	if memos == nil {
		return nil
	}
	j := &journal{}
	basis := func(w *pack.Writer) {
		w.Int(journalLayout)
		p.Describe(w)
	}
	for r := memos.Keep("relaxation", basis, j.save); r != nil && r.More(); {
		j.ahead = append(j.ahead, r.Blob())
	}
	return j
}

func (j *journal) save(w *pack.Writer) {
	for _, page := range slices.Concat(j.done, j.ahead) {
		w.Blob(page)
	}
	if j.current != nil {
		page := j.page(j.current.heldCuts(), j.current.fixings())
		page.Limit = w.Room() - 16
		j.current.writeState(page)
		w.Blob(page.Bytes)
	}
}

func (j *journal) page(cuts []program.Row, fixings []program.Change) *pack.Writer {
	w := &pack.Writer{}
	w.Blob(j.digest[:])
	program.WriteRows(w, cuts)
	program.WriteChanges(w, fixings)
	return w
}

// follow turns to the page of a presolved program, and returns its cuts and fixings, and
// a reader of the rest. If there is no such page, the reader is nil.
func (j *journal) follow(p *program.Program) (cuts []program.Row, fixings []program.Change, rest *pack.Reader) {
	if j == nil {
		return p.Cuts(), nil, nil
	}
	if j.digest = pack.DigestOf(p.Describe); len(j.ahead) > 0 {
		r := pack.NewReader(j.ahead[0])
		r.Require(slices.Equal(r.Blob(), j.digest[:]))
		if cuts, fixings = p.ReadCuts(r), p.ReadChanges(r); r.OK() {
			return cuts, fixings, r
		}
	}
	j.ahead = nil
	return p.Cuts(), nil, nil
}

// watch makes a search the one in progress.
func (j *journal) watch(s *search) {
	if j != nil {
		j.current, j.ahead = s, nil
	}
}

// restart ends the page of the last program that it followed.
func (j *journal) restart(cuts []program.Row, fixings []program.Change) {
	if j != nil {
		j.current, j.done, j.ahead = nil, append(j.done, j.page(cuts, fixings).Bytes), j.ahead[min(1, len(j.ahead)):]
	}
}
