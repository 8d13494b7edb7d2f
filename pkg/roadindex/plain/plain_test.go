package plain_test

import (
	"math/rand/v2"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
	"github.com/hailway/hailway/pkg/roadindex/plain"
)

func TestExpansionEqualsBruteForce(t *testing.T) {
	roadtest.Seeds(t, 40, func(t *testing.T, rng *rand.Rand) { findtest.ThroughChanges(t, rng, plain.Expansion) })
}

func TestScanEqualsBruteForce(t *testing.T) {
	roadtest.Seeds(t, 25, func(t *testing.T, rng *rand.Rand) { findtest.ThroughChanges(t, rng, plain.Scan) })
}
