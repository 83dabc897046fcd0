package compat

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// flatten writes the exported API of the module in dir as the source of a single
// package without imports, in which codec/turbo.Options is Codec_turbo_Options.
//
// Apidiff accepts a forwarding alias only within one package, so this lets a type
// move between packages. It also makes the baseline a text that any Go can read.
func flatten(t testing.TB, dir string) string {
	t.Helper()
	mode := packages.NeedName | packages.NeedTypes | packages.NeedModule
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: mode}, "./...")
	check(t, err)
	f := flattener{module: loaded[0].Module.Path, packages: map[string]*types.Package{}, written: map[string]string{}}
	for _, p := range loaded {
		if p.Name == "main" || isInternal(p.PkgPath) {
			continue
		}
		if len(p.Errors) > 0 {
			t.Fatal(p.Errors)
		}
		for _, name := range p.Types.Scope().Names() {
			if token.IsExported(name) {
				f.declare(p.Types.Scope().Lookup(name))
			}
		}
	}
	text := "package api\n\n"
	for _, name := range slices.Sorted(maps.Keys(f.written)) {
		text += f.written[name] + "\n"
	}
	return text
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

type flattener struct {
	module   string
	packages map[string]*types.Package // by path
	written  map[string]string         // declarations by flat name
}

var (
	notInName = regexp.MustCompile(`\W`)
	qualified = regexp.MustCompile(`«(.*?)»\.(\w+)`)
)

// declare writes an object and all that it refers to, and returns its flat name.
// That is exported only if a user's program can spell the object's own name.
func (f flattener) declare(object types.Object) string {
	path, ours := strings.CutPrefix(object.Pkg().Path(), f.module)
	name := notInName.ReplaceAllString(strings.TrimPrefix(path+"/"+object.Name(), "/"), "_")
	if object.Exported() && !isInternal(path) {
		name = strings.ToUpper(name[:1]) + name[1:]
	} else {
		name = "_" + name
	}
	if _, ok := f.written[name]; ok {
		return name
	}
	f.written[name] = "" // types may refer to themselves
	if ours {
		f.written[name] = f.declaration(name, object)
	} else {
		f.written[name] = f.foreign(name, object.Type())
	}
	return name
}

// spell writes a type with flat names.
func (f flattener) spell(t types.Type) string {
	text := types.TypeString(t, func(p *types.Package) string {
		f.packages[p.Path()] = p
		return "«" + p.Path() + "»"
	})
	return qualified.ReplaceAllStringFunc(text, func(name string) string {
		parts := qualified.FindStringSubmatch(name)
		return f.declare(f.packages[parts[1]].Scope().Lookup(parts[2]))
	})
}

func (f flattener) signature(t types.Type) string { return strings.TrimPrefix(f.spell(t), "func") }

func (f flattener) declaration(name string, object types.Object) string {
	switch object := object.(type) {
	case *types.Func:
		return "func " + name + f.signature(object.Type())
	case *types.Var:
		return "var " + name + " " + f.spell(object.Type())
	case *types.Const:
		value := object.Val().ExactString()
		if object.Val().Kind() == constant.Float {
			value = "1.0 * " + value // which is a fraction of integers
		}
		if kind := f.spell(object.Type()); !strings.HasPrefix(kind, "untyped") {
			name += " " + kind
		}
		return "const " + name + " = " + value
	}
	if alias, ok := object.Type().(*types.Alias); ok {
		parameters, _ := f.typeParameters(alias.TypeParams())
		return "type " + name + parameters + " = " + f.spell(alias.Rhs())
	}
	return f.definedType(name, object.Type().(*types.Named))
}

// foreign writes a type of another module: only its name, and whether it can be
// a constant or be compared.
func (f flattener) foreign(name string, t types.Type) string {
	if named, ok := t.(*types.Named); ok {
		parameters, _ := f.typeParameters(named.TypeParams())
		name += parameters
	}
	switch t.Underlying().(type) {
	case *types.Basic:
		return "type " + name + " " + t.Underlying().String()
	case *types.Interface:
		return "type " + name + " interface{}"
	}
	return "type " + name + " struct{" + incomparable(t) + "}"
}

func incomparable(t types.Type) string {
	if types.Comparable(t) {
		return ""
	}
	return "\t_ func()\n"
}

// typeParameters returns "[T any]" and "[T]", or nothing.
func (f flattener) typeParameters(list *types.TypeParamList) (declared, used string) {
	if list.Len() == 0 {
		return "", ""
	}
	for p := range list.TypeParams() {
		declared += p.Obj().Name() + " " + f.spell(p.Constraint()) + ","
		used += p.Obj().Name() + ","
	}
	return "[" + declared + "]", "[" + used + "]"
}

func (f flattener) definedType(name string, t *types.Named) string {
	parameters, arguments := f.typeParameters(t.TypeParams())
	text := "type " + name + parameters + " "
	switch shape := t.Underlying().(type) {
	case *types.Interface:
		if !shape.IsMethodSet() {
			return text + f.spell(shape)
		}
		text += "interface {\n"
		for method := range shape.Methods() {
			text += "\t" + method.Name() + f.signature(method.Type()) + "\n"
		}
		return text + "}"
	case *types.Struct:
		text += "struct {\n" + f.fields(slices.Collect(shape.Fields())) + incomparable(t)
		// Promoted fields can be selected, but not set in a literal.
		if promoted := f.fields(promotedFields(t, shape, map[types.Type]bool{})); promoted != "" {
			text += "\tin" + name + arguments + "\n}\ntype in" + name + parameters + " struct {\n" + promoted
		}
		text += "}"
	default:
		text += f.spell(shape)
	}
	onValue := types.NewMethodSet(t)
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		method, receiver := selection.Obj(), name+arguments
		if onValue.Lookup(method.Pkg(), method.Name()) == nil {
			receiver = "*" + receiver
		}
		if method.Exported() {
			text += fmt.Sprintf("\nfunc (%s) %s%s", receiver, method.Name(), f.signature(method.Type()))
		}
	}
	return text
}

func (f flattener) fields(fields []*types.Var) (text string) {
	for _, field := range fields {
		if field.Exported() {
			text += "\t" + field.Name() + " " + f.spell(field.Type()) + "\n"
		}
	}
	return text
}

// promotedFields returns the fields that outer gains from what inner embeds.
func promotedFields(outer types.Type, inner *types.Struct, seen map[types.Type]bool) (fields []*types.Var) {
	for embedded := range inner.Fields() {
		t := embedded.Type().Underlying()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem().Underlying()
		}
		shape, ok := t.(*types.Struct)
		if !ok || !embedded.Embedded() || seen[shape] {
			continue
		}
		seen[shape] = true
		for field := range shape.Fields() {
			if selected, _, _ := types.LookupFieldOrMethod(outer, true, nil, field.Name()); selected == field {
				fields = append(fields, field)
			}
		}
		fields = append(fields, promotedFields(outer, shape, seen)...)
	}
	return fields
}
