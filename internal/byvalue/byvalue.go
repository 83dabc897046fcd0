// Package byvalue gives the plain value of a design.
//
// Go lets &design.Turbo{}, and any struct that embeds a design, pass for a
// design.Design, and a type switch would miss them. Package system takes every
// design through [Design]; so does codec/qctc, which it imports.
package byvalue

import (
	"reflect"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

var designType = reflect.TypeFor[design.Design]()

// Design returns the value of package design that d is, points to or embeds.
// It returns nil for a nil pointer.
func Design(d design.Design) design.Design {
	v := reflect.ValueOf(d)
	for v.IsValid() {
		switch {
		case v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface:
			v = v.Elem()
		case v.Type().PkgPath() == designType.PkgPath():
			return v.Interface().(design.Design)
		default:
			if v = embedded(v); !v.IsValid() {
				return reparsed(d)
			}
		}
	}
	return nil
}

// Validate is d.Validate, and refuses a nil design too.
func Validate(d design.Design) error {
	if Design(d) == nil {
		return bad.Inputf("the record has no design")
	}
	return d.Validate()
}

// embedded returns the exported field through which a struct is a design.
func embedded(v reflect.Value) reflect.Value {
	for field, value := range v.Fields() {
		if field.Anonymous && field.IsExported() && field.Type.Implements(designType) {
			return value
		}
	}
	return reflect.Value{}
}

// reparsed reaches a design in an unexported field, through its design file. It
// returns nil for an invalid one.
func reparsed(d design.Design) design.Design {
	file, _ := d.MarshalJSON() // Parse refuses what a failure leaves
	parsed, _ := design.Parse(file)
	return parsed
}
