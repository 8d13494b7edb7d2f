package export

import "testing"

func TestNothingIsSentUnlessACollectorIsNamed(t *testing.T) {
	const url = "http://127.0.0.1:4318"
	for name, c := range map[string]struct {
		endpoint        string
		env             map[string]string
		traces, metrics bool
	}{
		"nothing":       {},
		"no address":    {env: map[string]string{"OTEL_TRACES_EXPORTER": "otlp"}},
		"the flag":      {endpoint: url, traces: true, metrics: true},
		"the variable":  {env: map[string]string{"OTEL_EXPORTER_OTLP_ENDPOINT": url}, traces: true, metrics: true},
		"traces alone":  {env: map[string]string{"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT": url}, traces: true},
		"metrics alone": {endpoint: url, env: map[string]string{"OTEL_TRACES_EXPORTER": "none"}, metrics: true},
		"turned off":    {endpoint: url, env: map[string]string{"OTEL_SDK_DISABLED": "true"}},
	} {
		t.Run(name, func(t *testing.T) {
			for _, variable := range []string{
				"OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", "OTEL_EXPORTER_OTLP_METRICS_ENDPOINT",
				"OTEL_TRACES_EXPORTER", "OTEL_METRICS_EXPORTER", "OTEL_SDK_DISABLED",
			} {
				t.Setenv(variable, c.env[variable])
			}
			if config := (Config{Endpoint: c.endpoint}); config.sends("TRACES") != c.traces || config.sends("METRICS") != c.metrics {
				t.Errorf("traces: %v, metrics: %v", config.sends("TRACES"), config.sends("METRICS"))
			}
		})
	}
}
