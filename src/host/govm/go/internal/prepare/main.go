// Prepare reads a contract from standard input and checks it. If it keeps govm's rules, it is written to the folder
// "contract" with its handlers. Standard output gets the problems or the ABI, as JSON.
package main

import (
	"encoding/json"
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"io"
	"log"
	"os"
	"slices"
)

type problem struct {
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
}

type report struct {
	Problems []problem `json:"problems,omitempty"`
	Warnings []problem `json:"warnings,omitempty"`
	ABI      *abi      `json:"abi,omitempty"`
}

func main() {
	source, err := io.ReadAll(os.Stdin)
	must(err)
	must(json.NewEncoder(os.Stdout).Encode(prepare(source)))
}

func prepare(source []byte) report {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, parser.ParseComments|parser.SkipObjectResolution)
	if problems := syntaxProblems(err); problems != nil {
		return report{Problems: problems}
	}
	if problems := check(files, file); problems != nil {
		return report{Problems: problems}
	}
	start, end := files.Position(file.Name.Pos()).Offset, files.Position(file.Name.End()).Offset
	renamed := slices.Concat(source[:start], []byte("contract"), source[end:])
	must(os.Mkdir("contract", 0o700))
	must(os.WriteFile("contract/contract.go", renamed, 0o600))
	must(os.WriteFile("contract/handlers.go", handlers(files, file), 0o600))
	return report{ABI: describe(file), Warnings: doubtfulComments(files, file)}
}

func syntaxProblems(err error) (problems []problem) {
	var list scanner.ErrorList
	if !errors.As(err, &list) {
		must(err)
	}
	for _, each := range list {
		problems = append(problems, problem{each.Pos.Line, each.Pos.Column, each.Msg})
	}
	return problems
}

func entrypoints(file *ast.File) (functions []*ast.FuncDecl) {
	for _, declaration := range file.Decls {
		if function, ok := declaration.(*ast.FuncDecl); ok && function.Recv == nil && function.Name.IsExported() {
			functions = append(functions, function)
		}
	}
	return functions
}

// variable is one parameter or result. Its name may be empty.
type variable struct {
	name string
	kind ast.Expr
}

func variables(list *ast.FieldList) (all []variable) {
	if list == nil {
		return nil
	}
	for _, field := range list.List {
		if field.Names == nil {
			all = append(all, variable{"", field.Type})
		}
		for _, name := range field.Names {
			all = append(all, variable{name.Name, field.Type})
		}
	}
	return all
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
