package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func pairsFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "pairs.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAirSimulatePrintsARowForEachPairAndRepeatsItself(t *testing.T) {
	const costs = `(,[1-9]\d*){3}\n`
	want := regexp.MustCompile(`^from,to,seconds,packets_received,packets_waited,peak_bytes\na,b,40.5` + costs + `b,a,` + costs + `b,b,0` + costs + `$`)
	oneWay := twoStops(t, "a,b,40.5\n")
	for method, pairs := range map[string]string{"nr": "from,to\na,b\nb,a\nb,b\n", "eb": "a,b\nb,a\nb,b\n"} {
		args := []string{"air", "simulate", "--map", oneWay, "--method", method, "--pairs", pairsFile(t, pairs), "--loss", "0.3"}
		status, first, stderr := hailway(t, args...)
		if _, again, _ := hailway(t, args...); status != done || !want.MatchString(first) || again != first {
			t.Errorf("%s: status %d and %q, with\n%s\nand then\n%s", method, status, stderr, first, again)
		}
	}
	wantExit(t, failed, "pairs.csv, row 2: to", "air", "simulate", "--map", oneWay, "--pairs", pairsFile(t, "from,to\na,b\na,z\n"))
	wantExit(t, failed, "lost.csv", "air", "simulate", "--map", oneWay, "--pairs", "lost.csv")
}

func TestAWrongCallOfAirNamesItsFlag(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, words := range map[string]string{
		"air simulate --map m":                          "--pairs",
		"air simulate --map m --pairs p --method fm":    "--method",
		"air simulate --map m --pairs p --loss 1":       "--loss",
		"air simulate --map m --pairs p --regions 3":    "--regions",
		"air route --from 10,45 --to 10,45":             "--nats",
		"air route --from 10,95":                        "--from",
		"air route --to 10":                             "--to",
		"serve --map m --data d --air fm":               "--air",
		"serve --map m --data d --air nr --air-rate 0":  "--air-rate",
		"serve --map m --data d --air eb --air-regions": "--air-regions",
	} {
		wantExit(t, wrongCall, words, strings.Fields(line)...)
	}
}

// serveDevices starts a server on one street, and returns the arguments for a rider's route along it.
func serveDevices(t *testing.T, more ...string) []string {
	dir := t.TempDir()
	server := startDaemon(t, append([]string{
		"serve", "--map", twoStops(t, bothWays), "--data", dir, "--listen", "127.0.0.1:0", "--nats-listen", "127.0.0.1:0",
	}, more...)...)
	url := server.await(`(nats://127\.0\.0\.1:\d+)`)
	return []string{"air", "route", "--nats", url, "--token", newToken(t, dir, "rider"), "--from", "10,45", "--to", "10.0025,45"}
}

func TestAirRouteListensToAServerWithARidersToken(t *testing.T) {
	args := serveDevices(t, "--air", "eb")
	status, stdout, stderr := hailway(t, args...)
	var route airRoute
	if err := json.Unmarshal([]byte(stdout), &route); status != done || err != nil || route.Seconds != 20 || len(route.Geometry.Coordinates) != 2 {
		t.Errorf("status %d, output %q, errors %q", status, stdout, stderr)
	}
	wantExit(t, failed, "look swapped", append(args, "--to", "45,10")...)
	wantExit(t, failed, "--token", append(args, "--token", "old")...)
	wantExit(t, failed, "may not listen in region elsewhere", append(args, "--region", "elsewhere")...)
}

func TestAirRouteSaysWhenNothingIsOnTheAir(t *testing.T) {
	wantExit(t, failed, "--air", append(serveDevices(t), "--wait", "0.1")...)
}
