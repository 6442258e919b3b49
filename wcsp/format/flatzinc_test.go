package format_test

import (
	"strings"
	"testing"

	"github.com/softac-go/softac/wcsp/format"
)

func TestFlatZincInJSONIsNamed(t *testing.T) {
	const text = `{
  "variables": {"x": {"type": "int", "domain": [[1, 3]]}},
  "arrays": {}, "constraints": [], "output": ["x"], "solve": {"method": "satisfy"}, "version": "1.0"
}`
	if _, err := format.Read(t.Context(), strings.NewReader(text), nil); err == nil || !strings.Contains(err.Error(), "FlatZinc in JSON") {
		t.Errorf("got %v", err)
	}
}
