// Package faulttest has only tests, which run Hailway as real processes and do them harm. The long form is
//
//	go test ./internal/testkit/faulttest -run Faults -faults 120 -seed 7 -timeout 1h -v
package faulttest
