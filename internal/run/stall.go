package run

import "time"

// A Stall limits how long a run that has a solution goes on without a better one. A field
// that is 0 sets no limit.
type Stall struct {
	Time   time.Duration
	Effort int64
}

// A stallWatch is guarded by the run's lock.
type stallWatch struct {
	timer    *time.Timer
	improved bool  // since the last call of Spent
	since    int64 // the effort at the first such call after the last improvement
}

// restartStall is called for each better solution.
func (r *Run[V]) restartStall() {
	r.stall.improved = true
	switch limit := r.config.Stall.Time; {
	case limit == 0 || r.Over():
	case r.stall.timer == nil:
		r.stall.timer = time.AfterFunc(limit, func() { r.stop(ErrStalled) })
	default:
		r.stall.timer.Reset(limit)
	}
}

func (r *Run[V]) endStall() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stall.timer != nil {
		r.stall.timer.Stop()
	}
}

// Spent tells the run the effort of all its solvers so far.
func (r *Run[V]) Spent(total int64) {
	if r.config.Stall.Effort == 0 {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stall.improved {
		r.stall.improved, r.stall.since = false, total
	}
	if len(r.solutions) > 0 && total-r.stall.since >= r.config.Stall.Effort {
		r.stop(ErrStalled)
	}
}
