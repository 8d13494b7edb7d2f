package main

import (
	"flag"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// What lies in releasedDir was written by the binary of the commit that .ci/released names, and changes only with it.
const releasedDir = "testdata/released"

var releasedBinary = flag.String("record-release", "", "write "+releasedDir+" with this binary of a release")

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// runReleased returns what the released binary prints.
func runReleased(t *testing.T, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), *releasedBinary, args...)
	cmd.Stderr = t.Output()
	out, err := cmd.Output()
	noError(t, err)
	return strings.TrimSpace(string(out))
}

var (
	helpCommands = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	helpFlag     = regexp.MustCompile(`(?m)^  (?:(-\w),|   ) (--\S+)(?: (\S+))?  .*?(\(default [^(]*\))?$`)
)

// commandLine lists a command and all below it, from their help: each flag, with its type and default, and each shorthand.
func commandLine(help func(args ...string) string, command ...string) []string {
	name := strings.Join(append([]string{"hailway"}, command...), " ")
	text := help(slices.Concat(command, []string{"--help"})...)
	lines := []string{name}
	for _, f := range helpFlag.FindAllStringSubmatch(text, -1) {
		short, long, kind, byDefault := f[1], f[2], f[3], f[4]
		if long == "--help" {
			continue
		}
		lines = append(lines, strings.Join(strings.Fields(name+" "+long+" "+kind+" "+byDefault), " "))
		if short != "" {
			lines = append(lines, name+" "+short+" is "+long)
		}
	}
	if listed := helpCommands.FindStringSubmatch(text); listed != nil {
		for line := range strings.Lines(listed[1]) {
			below := strings.Fields(line)[0]
			if below != "help" {
				lines = append(lines, commandLine(help, slices.Concat(command, []string{below})...)...)
			}
		}
	}
	return lines
}

func TestTheReleasesCommandsAndFlagsAreKeptWithTheirDefaults(t *testing.T) {
	file := filepath.Join(releasedDir, "flags.txt")
	if *releasedBinary != "" {
		lines := commandLine(func(args ...string) string { return runReleased(t, args...) })
		noError(t, os.WriteFile(file, []byte(strings.Join(lines, "\n")+"\n"), 0o600))
	}
	text, err := os.ReadFile(file)
	noError(t, err)
	lost := map[string]bool{}
	for line := range strings.Lines(string(text)) {
		lost[strings.TrimSpace(line)] = true
	}
	if !lost[`hailway serve --listen string (default "127.0.0.1:8080")`] {
		t.Fatalf("%s is not a list of flags", file)
	}
	for _, line := range commandLine(func(args ...string) string {
		_, stdout, _ := hailway(t, args...)
		return stdout
	}) {
		delete(lost, line)
	}
	for _, line := range slices.Sorted(maps.Keys(lost)) {
		t.Errorf("the release has, and this lacks or has changed: %s", line)
	}
}
