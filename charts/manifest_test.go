package charts

import (
	"os/exec"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/hailway/hailway/internal/testkit/testenv"
)

// object is what the tests read of any manifest.
type object struct {
	Kind     string
	Metadata struct{ Name string }
	Data     map[string]string
	Spec     struct {
		Replicas    int
		ServiceName string
		Selector    map[string]any
		Ports       []struct {
			Port       int
			TargetPort string
		}
		Rules []struct {
			Host string
			HTTP struct {
				Paths []struct {
					Backend struct{ Service struct{ Name string } }
				}
			}
		}
		Template struct {
			Metadata struct{ Labels map[string]string }
			Spec     podSpec
		}
	}
}

type podSpec struct {
	SecurityContext            struct{ RunAsNonRoot bool }
	InitContainers, Containers []container
	Volumes                    []struct {
		Name                  string
		PersistentVolumeClaim struct{ ClaimName string }
		ConfigMap             struct{ Name string }
		Secret                struct {
			SecretName string
			Items      []struct{ Key, Path string }
		}
	}
}

type container struct {
	Name          string
	Command, Args []string
	Env           []struct {
		Name, Value string
		ValueFrom   struct {
			SecretKeyRef struct{ Name, Key string }
			FieldRef     struct{ FieldPath string }
		}
	}
	Ports []struct {
		Name          string
		ContainerPort int
	}
	VolumeMounts                                []struct{ Name, MountPath string }
	StartupProbe, ReadinessProbe, LivenessProbe *probe
	Resources                                   struct{ Requests, Limits map[string]any }
	SecurityContext                             struct{ ReadOnlyRootFilesystem bool }
}

type probe struct {
	HTTPGet, TCPSocket *struct{ Port, Path string }
}

// manifests are the objects of a release, by kind and name, as in "Secret/hailway".
type manifests map[string]object

// helm renders the chart as the release "hailway", with values in YAML.
func helm(t *testing.T, values string) (string, error) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "helm"), "template", "hailway", "./hailway", "--values", "-")
	var complaints strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(values), &complaints
	out, err := cmd.Output()
	if err != nil {
		return complaints.String(), err
	}
	return string(out), nil
}

func render(t *testing.T, values string) manifests {
	t.Helper()
	out, err := helm(t, values)
	if err != nil {
		t.Fatal(err, out)
	}
	all := manifests{}
	for document := range strings.SplitSeq(out, "\n---\n") {
		var o object
		if err := yaml.Unmarshal([]byte(document), &o); err != nil {
			t.Fatal(err, document)
		}
		all[o.Kind+"/"+o.Metadata.Name] = o
	}
	return all
}

// selects reports whether a selector takes the pods of a workload.
func selects(selector map[string]any, workload object) bool {
	if inner, ok := selector["matchLabels"].(map[string]any); ok {
		selector = inner
	}
	for label, value := range selector {
		if workload.Spec.Template.Metadata.Labels[label] != value {
			return false
		}
	}
	return len(selector) > 0
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
