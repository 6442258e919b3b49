package constraint

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// Describe returns a function's type and exported fields, for people to read.
func Describe(f Function) string {
	value := reflect.Indirect(reflect.ValueOf(f))
	var fields []string
	for _, field := range reflect.VisibleFields(value.Type()) {
		if !field.IsExported() {
			continue
		}
		v := value.FieldByIndex(field.Index)
		text := fmt.Sprintf("%+v", v)
		if inner, ok := reflect.TypeAssert[Constraint](v); ok {
			text = Describe(inner)
		} else if field.Name == "Weight" {
			text = strings.Replace(text, strconv.FormatInt(Forbidden, 10), "Forbidden", 1)
		}
		fields = append(fields, field.Name+": "+text)
	}
	return value.Type().Name() + "{" + strings.Join(fields, ", ") + "}"
}
