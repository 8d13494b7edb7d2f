// Package styletest holds the tests of the source's style that no linter makes.
package styletest
