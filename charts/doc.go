// Package charts holds the tests of the Helm chart in its folder hailway. They need helm on PATH.
package charts
