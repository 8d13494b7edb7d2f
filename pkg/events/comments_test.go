package events_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryExportedFieldHasAComment(t *testing.T) {
	paths, _ := filepath.Glob("*.go")
	files := token.NewFileSet()
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(files, path, nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			field, ok := node.(*ast.Field)
			if !ok || len(field.Names) == 0 || !field.Names[0].IsExported() {
				continue
			}
			name := field.Names[0].Name
			isTypeParameter := len(name) == 1 && field.Tag == nil
			if !isTypeParameter && !strings.HasPrefix(field.Doc.Text(), name+" ") {
				t.Errorf("%s: %s needs a comment with its default and its edge case", files.Position(field.Pos()), name)
			}
		}
	}
}
