// Package footprint estimates the memory that immutable values keep alive.
package footprint

import "reflect"

// A Meter counts each block of memory once, however many values share it. The zero value is ready.
type Meter struct{ seen map[uintptr]bool }

// Add returns about how many bytes v points to that no earlier value did. It does not look inside
// maps and functions, nor into the types of package sync and its atomics, which may be changing.
func (m *Meter) Add(v reflect.Value) (bytes int64) {
	switch v.Kind() {
	case reflect.Interface:
		return m.Add(v.Elem())
	case reflect.Pointer:
		if m.isNew(v) {
			return int64(v.Type().Elem().Size()) + m.Add(v.Elem())
		}
	case reflect.Map:
		if m.isNew(v) {
			return 2 * int64(v.Len()) * int64(v.Type().Key().Size()+v.Type().Elem().Size())
		}
	case reflect.Slice:
		if v.Len() == 0 || !m.isNew(v) {
			return 0
		}
		element := v.Type().Elem()
		for i := 0; i < v.Len() && element.Kind() > reflect.Complex128; i++ {
			bytes += m.Add(v.Index(i))
		}
		return bytes + int64(v.Len())*int64(element.Size())
	case reflect.Struct:
		if from := v.Type().PkgPath(); from == "sync" || from == "sync/atomic" {
			return 0
		}
		for i := range v.NumField() {
			bytes += m.Add(v.Field(i))
		}
	}
	return bytes
}

// isNew reports whether v points to something that the meter has not met, and notes that it now has.
func (m *Meter) isNew(v reflect.Value) bool {
	if v.IsNil() || m.seen[v.Pointer()] {
		return false
	}
	if m.seen == nil {
		m.seen = map[uintptr]bool{}
	}
	m.seen[v.Pointer()] = true
	return true
}
