package checkpoint

import "time"

// A Schedule says when the next periodic checkpoint is due. One that is late does
// not put off the next, so the period does not drift.
type Schedule struct {
	period time.Duration
	due    time.Time
}

// NewSchedule returns one whose first period starts now.
func NewSchedule(period time.Duration) *Schedule { return &Schedule{period, time.Now().Add(period)} }

// IfDue calls save if a checkpoint is due. The search then gets at least as long as
// that took, so that slow saving cannot stall it.
func (s *Schedule) IfDue(save func()) {
	began := time.Now()
	if began.Before(s.due) {
		return
	}
	save()
	missed := (began.Sub(s.due) + 2*time.Since(began)) / s.period
	s.due = s.due.Add((missed + 1) * s.period)
}
