package limits_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/limits"
)

func TestAValueAtItsLimitPassesAndOnePastItIsNamed(t *testing.T) {
	for words, c := range map[string][2]error{
		"seats is 5":   {limits.Range("seats", limits.OrElse(nil, 4), 1, 4), limits.Range("seats", limits.OrElse(new(5), 4), 1, 4)},
		"wait is NaN":  {limits.Range("wait", 0.0, 0, 1), limits.Range("wait", math.NaN(), 0, 1)},
		"257 bytes":    {limits.Text("title", strings.Repeat("x", 256)), limits.Text("title", strings.Repeat("x", 257))},
		"33 tags":      {limits.Tags(slices.Repeat([]string{"x"}, 32)), limits.Tags(slices.Repeat([]string{"x"}, 33))},
		"1 to 64":      {limits.Tags([]string{strings.Repeat("x", 64)}), limits.Tags([]string{""})},
		"negative":     {limits.Rho(0), limits.Rho(-0.1)},
		"from 0 to 10": {limits.Rho(10), limits.Rho(11)},
	} {
		if c[0] != nil || !errors.Is(c[1], events.CodeInvalid) || !strings.Contains(c[1].Error(), words) {
			t.Errorf("%s: at the limit %v, and past it %v", words, c[0], c[1])
		}
	}
}
