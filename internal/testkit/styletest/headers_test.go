package styletest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// hidesStatement reports whether the header of an if or a switch does more than set what it tests.
func hidesStatement(node ast.Node) bool {
	var init ast.Stmt
	var tested ast.Node
	switch node := node.(type) {
	case *ast.IfStmt:
		init, tested = node.Init, node.Cond
	case *ast.SwitchStmt:
		init, tested = node.Init, node.Body
		if node.Tag != nil {
			tested = node.Tag
		}
	case *ast.TypeSwitchStmt:
		init, tested = node.Init, node.Assign
	}
	if init == nil {
		return false
	}
	assignment, ok := init.(*ast.AssignStmt)
	if !ok || len(assignment.Rhs) > 1 && assignment.Tok != token.DEFINE {
		return true
	}
	return !slices.ContainsFunc(assignment.Lhs, func(target ast.Expr) bool {
		name, ok := target.(*ast.Ident)
		isOutcome := ok && assignment.Tok == token.ASSIGN && (name.Name == "err" || name.Name == "ok")
		return ok && (assignment.Tok == token.DEFINE || isOutcome) && mentions(tested, name.Name)
	})
}

func mentions(root ast.Node, name string) bool {
	for node := range ast.Preorder(root) {
		if ident, ok := node.(*ast.Ident); ok && ident.Name == name {
			return true
		}
	}
	return false
}

func hiddenStatements(t *testing.T, path string, source any) (found []token.Position) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(file) {
		if hidesStatement(node) {
			found = append(found, files.Position(node.Pos()))
		}
	}
	return found
}

func TestNoHeaderHidesAStatement(t *testing.T) {
	read := 0
	err := filepath.WalkDir("../../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") {
			return err
		}
		read++
		for _, at := range hiddenStatements(t, path, nil) {
			t.Errorf("%s: put the header's statement on a line of its own", at)
		}
		return nil
	})
	if err != nil || read < 100 {
		t.Fatalf("read %d files: %v", read, err)
	}
}

func TestAHeaderMayOnlySetWhatItTests(t *testing.T) {
	for header, hides := range map[string]bool{
		"if v := find(); v != nil":     false,
		"if x, err = f(); err != nil":  false,
		"if x, ok = m[k]; !ok":         false,
		"switch kind := f(); kind":     false,
		"if s.relocate(v); v.Home":     true,
		"if n++; n > 3":                true,
		"if n += 2; n > 3":             true,
		"if v.Free = 2; private":       true,
		"if x = f(); x > 0":            true,
		"if why := f(); offered":       true,
		"switch s.advance(); s.state":  true,
		"switch step(); x := v.(type)": true,
	} {
		found := hiddenStatements(t, "example.go", "package p; func f() { "+header+" {} }")
		if (len(found) > 0) != hides {
			t.Errorf("%q is taken to hide %d statements", header, len(found))
		}
	}
}
