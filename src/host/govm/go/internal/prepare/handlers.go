package main

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/printer"
	"go/token"
	"strings"
)

// The handlers share the contract's package, for its types. Their own names start with "tollway_" to keep out of its way.
const preamble = `package contract

import tollway_bridge "github.com/govm-net/vm/internal/bridge"
import tollway_codec "github.com/govm-net/vm/internal/codec"
%s
type tollway_member = tollway_codec.Member

func tollway_charge(amount int64) { tollway_bridge.Charge(amount) }

func init() { tollway_bridge.Find = tollway_find }

func tollway_find(tollway_name string) tollway_bridge.Handler {
	switch tollway_name {
%s	}
	return nil
}
`

const readArguments = `var tollway_args struct {
%s}
if string(tollway_input) != "" {
	if err := tollway_codec.ReadObject(tollway_input, &tollway_args, %s); err != nil {
		return nil, err
	}
}
`

func handlers(files *token.FileSet, file *ast.File) []byte {
	var cases strings.Builder
	for _, function := range entrypoints(file) {
		fmt.Fprintf(&cases, "case %q:\nreturn func(tollway_input []byte) (interface{}, error) {\n%s\n}\n",
			function.Name.Name, handlerBody(files, function))
	}
	return fmt.Appendf(nil, preamble, coreImports(file), cases.String())
}

// coreImports repeats the contract's imports, each with a use, since Go refuses one that has none.
func coreImports(file *ast.File) string {
	var imports, uses strings.Builder
	for _, spec := range file.Imports {
		if name := cmp.Or(alias(spec), "core"); name != "_" {
			fmt.Fprintf(&imports, "import %s %q\n", name, corePath)
			fmt.Fprintf(&uses, "var _ %s\n", strings.TrimLeft(name+".Address", "."))
		}
	}
	return imports.String() + uses.String()
}

func handlerBody(files *token.FileSet, function *ast.FuncDecl) string {
	var fields bytes.Buffer
	var members, arguments []string
	for index, parameter := range variables(function.Type.Params) {
		field, kind, spread := fmt.Sprintf("A%d", index), parameter.kind, ""
		if variadic, ok := kind.(*ast.Ellipsis); ok {
			kind, spread = &ast.ArrayType{Elt: variadic.Elt}, "..."
		}
		fields.WriteString(field + " ")
		must(printer.Fprint(&fields, files, kind))
		fmt.Fprintf(&fields, " `json:%q`\n", parameter.name)
		members = append(members, fmt.Sprintf("tollway_member{Key: `%q:`, Target: &tollway_args.%s}", parameter.name, field))
		arguments = append(arguments, "tollway_args."+field+spread)
	}
	call := returning(function, function.Name.Name+"("+strings.Join(arguments, ", ")+")")
	if arguments == nil {
		return call
	}
	return fmt.Sprintf(readArguments, fields.String(), strings.Join(members, ", ")) + call
}

// No result gives no data, one is the data, and several make an array.
func returning(function *ast.FuncDecl, call string) string {
	var results []string
	for index := range variables(function.Type.Results) {
		results = append(results, fmt.Sprintf("tollway_result%d", index))
	}
	switch list := strings.Join(results, ", "); len(results) {
	case 0:
		return call + "\nreturn nil, nil"
	case 1:
		return "return " + call + ", nil"
	default:
		return list + " := " + call + "\nreturn []interface{}{" + list + "}, nil"
	}
}
