package steps_test

import (
	"testing"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/testkit/steps"
)

func TestEachLapOfALoopIsAStep(t *testing.T) {
	if steps.Rerun(t) {
		return
	}
	before, alarms := steps.Taken(), 0
	stop := steps.Every(2, func() { alarms++ })
	arith.GCD(13, 8) // in five divisions
	stop()
	arith.GCD(13, 8)
	if taken := steps.Taken() - before; taken != 10 || alarms != 2 {
		t.Errorf("%d steps and %d alarms", taken, alarms)
	}
}
