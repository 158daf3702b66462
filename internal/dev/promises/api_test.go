package promises

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestReleasedAPIRemains(t *testing.T) { requireReleased(t, "api", listAPI(t)) }

// listAPI returns a line for each exported name, field and method.
func listAPI(t *testing.T) (lines []string) {
	exports := map[string]string{}
	for _, line := range goList(t, "-export", "-f", "{{.ImportPath}} {{.Export}}", ".", "./heap", "./runs", "./codec", "./merge") {
		path, file, _ := strings.Cut(line, " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for path := range exports {
		pkg, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				lines = append(lines, describe(pkg.Name()+"."+name, object)...)
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func describe(name string, object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprint(name, " const ", typeString(object.Type()), " = ", object.Val().ExactString())}
	case *types.TypeName:
		return describeType(name, types.Unalias(object.Type()))
	case *types.Var:
		return []string{name + " var " + typeString(object.Type())}
	}
	return []string{name + " " + typeString(object.Type())}
}

func describeType(name string, t types.Type) (lines []string) {
	if named, ok := t.(*types.Named); ok {
		for parameter := range named.TypeParams().TypeParams() {
			lines = append(lines, fmt.Sprint(name, " parameter ", parameter.Index(), " ", typeString(parameter.Constraint())))
		}
		for method := range named.Methods() {
			if method.Exported() {
				lines = append(lines, fmt.Sprint(name, ".", method.Name(), " on ", typeString(method.Signature().Recv().Type()), " ", typeString(method.Type())))
			}
		}
	}
	fields, ok := t.Underlying().(*types.Struct)
	if !ok {
		return append(lines, name+" type "+typeString(t.Underlying()))
	}
	lines = append(lines, name+" type struct")
	if types.Comparable(t) {
		lines = append(lines, name+" is comparable")
	}
	for i := range fields.NumFields() {
		if field := fields.Field(i); field.Exported() {
			kind := map[bool]string{false: " field ", true: " embedded "}[field.Embedded()]
			lines = append(lines, strings.TrimSpace(name+"."+field.Name()+kind+typeString(field.Type())+" "+fields.Tag(i)))
		}
	}
	return lines
}

func typeString(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }
