package main

import (
	"go/ast"
	"go/types"
	"strings"
)

// abi is govm's ABI file.
type abi struct {
	PackageName string        `json:"package_name"`
	Imports     []abiImport   `json:"imports,omitempty"`
	Functions   []abiFunction `json:"functions"`
	Events      []abiEvent    `json:"events,omitempty"`
}

type abiImport struct {
	Path string `json:"path"`
	Name string `json:"name,omitempty"`
}

type abiFunction struct {
	Name    string         `json:"name"`
	Inputs  []abiParameter `json:"inputs,omitempty"`
	Outputs []abiParameter `json:"outputs,omitempty"`
}

type abiEvent struct {
	Name       string         `json:"name"`
	Parameters []abiParameter `json:"parameters"`
}

type abiParameter struct {
	Name string `json:"name,omitempty"`
	Type string `json:"type,omitempty"`
}

func describe(file *ast.File) *abi {
	described := &abi{PackageName: file.Name.Name}
	for _, spec := range file.Imports {
		described.Imports = append(described.Imports, abiImport{text(spec.Path), alias(spec)})
	}
	for _, function := range entrypoints(file) {
		inputs, outputs := parameters(function.Type.Params), parameters(function.Type.Results)
		described.Functions = append(described.Functions, abiFunction{function.Name.Name, inputs, outputs})
		described.Events = append(described.Events, events(function)...)
	}
	return described
}

func alias(spec *ast.ImportSpec) string {
	if spec.Name == nil {
		return ""
	}
	return spec.Name.Name
}

// A variadic parameter takes its arguments as one array.
func parameters(list *ast.FieldList) (described []abiParameter) {
	for _, each := range variables(list) {
		kind := types.ExprString(each.kind)
		if item, isVariadic := strings.CutPrefix(kind, "..."); isVariadic {
			kind = "[]" + item
		}
		described = append(described, abiParameter{each.name, kind})
	}
	return described
}

// events finds each Log whose name and some of whose keys are literals.
func events(function *ast.FuncDecl) (found []abiEvent) {
	for node := range ast.Preorder(function) {
		call, ok := node.(*ast.CallExpr)
		if !ok || len(call.Args) == 0 || text(call.Args[0]) == "" {
			continue
		}
		if callee, ok := call.Fun.(*ast.SelectorExpr); !ok || callee.Sel.Name != "Log" {
			continue
		}
		event := abiEvent{Name: text(call.Args[0])}
		for index := 1; index+1 < len(call.Args); index += 2 {
			if key := text(call.Args[index]); key != "" {
				event.Parameters = append(event.Parameters, abiParameter{Name: key})
			}
		}
		if event.Parameters != nil {
			found = append(found, event)
		}
	}
	return found
}
