package main

import (
	"cmp"
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strconv"
)

const corePath = "github.com/govm-net/vm/core"

// What a Go tool would obey. Prose that only starts with one of these words is left alone.
var directive = regexp.MustCompile(`^(//\s*go:|//\s*\+build\s|//(export|extern) |/[/*]line |//\s*#cgo\s)`)

// govm refuses any line of a comment that starts so, even in prose (validateNoMaliciousCommands).
var likeDirective = regexp.MustCompile(`(?im)^\s*(go[ :]|[+-]build|line|export|extern|cgo|syscall|unsafe|runtime|internal|vendor)`)

func doubtfulComments(files *token.FileSet, file *ast.File) (warnings []problem) {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if found := likeDirective.FindStringSubmatch(comment.Text[len("//"):]); found != nil {
				place := files.PositionFor(comment.Pos(), false)
				message := "govm's own compiler refuses a comment whose line starts with " + strconv.Quote(found[1])
				warnings = append(warnings, problem{place.Line, place.Column, message})
			}
		}
	}
	return warnings
}

func check(files *token.FileSet, file *ast.File) (problems []problem) {
	add := func(node ast.Node, message string) {
		place := files.PositionFor(node.Pos(), false)
		problems = append(problems, problem{place.Line, place.Column, message})
	}
	ast.Inspect(file, func(node ast.Node) bool {
		if message := breach(node); message != "" {
			add(node, message)
		}
		return true
	})
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if directive.MatchString(comment.Text) {
				add(comment, "govm allows no compiler directives. Remove this comment")
			}
		}
	}
	if entrypoints(file) == nil {
		add(file.Name, "a contract needs an exported function. Start a function's name with a capital letter")
	}
	for _, function := range entrypoints(file) {
		if message := uncallable(function); message != "" {
			add(function.Name, message)
		}
	}
	slices.SortStableFunc(problems, func(a, b problem) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	return problems
}

func breach(node ast.Node) string {
	switch typed := node.(type) {
	case *ast.ImportSpec:
		if text(typed.Path) != corePath {
			return "govm allows no import of " + typed.Path.Value + ". A contract may import only " + corePath
		}
	case *ast.GoStmt:
		return "govm allows no go statement. Call the function directly"
	case *ast.SelectStmt:
		return "govm allows no select statement"
	case *ast.ChanType:
		return "govm allows no channels (chan)"
	case *ast.RangeStmt:
		return "govm allows no range loop. Declare an index, and write: for i < len(items) { ... }"
	case *ast.IfStmt:
		if typed.Init != nil {
			return "govm allows no init statement in an if. Move it to the line before"
		}
	case *ast.ForStmt:
		if typed.Init != nil {
			return "govm allows no init statement in a for. Move it to the line before"
		}
	case *ast.CallExpr:
		if name, ok := ast.Unparen(typed.Fun).(*ast.Ident); ok && name.Name == "recover" {
			return "govm allows no recover. A panic ends the call and undoes it"
		}
	}
	return ""
}

func uncallable(function *ast.FuncDecl) string {
	if function.Type.TypeParams != nil {
		return "an exported function cannot have type parameters. Start its name with a small letter"
	}
	for _, parameter := range variables(function.Type.Params) {
		if parameter.name == "" || parameter.name == "_" {
			return "arguments are passed by name, so each parameter of an exported function needs one"
		}
	}
	return ""
}

// text gives the value of a string literal, and nothing for any other expression.
func text(expression ast.Expr) string {
	literal, ok := expression.(*ast.BasicLit)
	if !ok || literal.Kind != token.STRING {
		return ""
	}
	value, _ := strconv.Unquote(literal.Value)
	return value
}
