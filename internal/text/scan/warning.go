package scan

import "fmt"

// A Warning is about something in the text that is legal but probably not meant.
type Warning struct {
	Line int // of the first of its kind

	format, text string
	more         int
}

// String gives the first of its kind, and counts the rest.
func (w Warning) String() string {
	if w.more == 0 {
		return w.text
	}
	return fmt.Sprintf("%s (and %d more like it)", w.text, w.more)
}

// Warnf records a warning at a line, unless reading has failed. Those with one
// format are of one kind.
func (s *Scanner) Warnf(line int, format string, args ...any) {
	if s.err != nil {
		return
	}
	for i := range s.warnings {
		if s.warnings[i].format == format {
			s.warnings[i].more++
			return
		}
	}
	s.warnings = append(s.warnings, Warning{Line: line, format: format, text: fmt.Sprintf(format, args...)})
}

// Warned returns one warning for each kind, in the order they were met.
func (s *Scanner) Warned() []Warning { return s.warnings }
