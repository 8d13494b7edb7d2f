package js_test

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
)

type schema struct {
	Type       any               `json:"type"` // a name, or a list of them
	Properties map[string]schema `json:"properties"`
	Required   []string          `json:"required"`
}

func TestTheDeclaredMessagesAreTheServers(t *testing.T) {
	t.Parallel()
	document := st.Read[struct {
		Components struct{ Schemas map[string]schema }
	}](st.Start(t, st.Options{}).Admin.Get("/openapi.json"))
	declarations, err := os.ReadFile("messages.d.ts")
	if err != nil {
		t.Fatal(err)
	}
	messages := regexp.MustCompile(`(?m)^export interface (\w+) (?:extends \w+ )?\{(.*\}$|(?:\n  .*)+)`).FindAllStringSubmatch(string(declarations), -1)
	if want := strings.Count(string(declarations), "export interface"); len(messages) != want || want == 0 {
		t.Fatalf("%d of %d messages were read", len(messages), want)
	}
	fieldPattern := regexp.MustCompile(`(\w+)(\??): ([^;\n]*[^;\n }])`)
	for _, message := range messages {
		name := strings.Replace(message[1], "Session", "SessionInfo", 1)
		served := document.Components.Schemas[name]
		for _, field := range fieldPattern.FindAllStringSubmatch(message[2], -1) {
			property, known := served.Properties[field[1]]
			position := name == "Place" // which a request may leave out for a node, and an answer never does
			switch {
			case !known:
				t.Errorf("the server has no %s.%s", name, field[1])
			case field[2] == "" && !slices.Contains(served.Required, field[1]) && !position:
				t.Errorf("%s.%s may be absent", name, field[1])
			case !fits(field[3], property):
				t.Errorf("%s.%s is declared as %s, and is %v", name, field[1], field[3], property.Type)
			}
		}
	}
}

// fits compares the plain types, and takes any other on trust.
func fits(declared string, property schema) bool {
	switch property.Type {
	case "integer", "number":
		return declared == "number"
	case "boolean":
		return declared == "boolean"
	case "array":
		return strings.HasSuffix(declared, "[]")
	default:
		return declared != "number" && declared != "boolean"
	}
}
