package charts

import (
	"encoding/base64"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/rig"
	"github.com/hailway/hailway/internal/testkit/testenv"
)

// node runs the pods of a release as processes, with the arguments, variables and files that
// Kubernetes would give them. Only where things are is changed: each port becomes an address on
// loopback, and each volume a folder.
type node struct {
	t        *testing.T
	release  manifests
	programs map[string]string // by the name of a container
	claims   map[string]string // their folders
	pods     []*pod
	dns      map[string]string // the address of each name:port
}

type pod struct {
	name      string
	spec      podSpec
	addresses map[string]string // by the name of a port, and by its number
	process   *rig.Process
}

// schedule gives each pod its addresses, and each Service those of its first pod.
func (n *node) schedule() {
	n.dns = map[string]string{}
	for _, workload := range n.release {
		for i := range workload.Spec.Replicas {
			p := &pod{name: fmt.Sprint(workload.Metadata.Name, "-", i), spec: workload.Spec.Template.Spec, addresses: map[string]string{}}
			n.pods = append(n.pods, p)
			for _, port := range p.spec.Containers[0].Ports {
				address := rig.FreeAddress()
				p.addresses[port.Name], p.addresses[fmt.Sprint(port.ContainerPort)] = address, address
				if name := workload.Spec.ServiceName; selects(n.release["Service/"+name].Spec.Selector, workload) {
					n.dns[fmt.Sprint(p.name, ".", name, ":", port.ContainerPort)] = address
				}
			}
			for _, service := range n.release {
				for _, port := range service.Spec.Ports {
					if i == 0 && selects(service.Spec.Selector, workload) {
						n.dns[fmt.Sprint(service.Metadata.Name, ":", port.Port)] = p.addresses[port.TargetPort]
					}
				}
			}
		}
	}
}

// run starts the pods whose container has one of some names, and waits until all their probes pass.
func (n *node) run(containers ...string) {
	pods := slices.DeleteFunc(slices.Clone(n.pods), func(p *pod) bool { return !slices.Contains(containers, p.spec.Containers[0].Name) })
	for _, p := range pods {
		n.start(p)
	}
	for _, p := range pods {
		c := p.spec.Containers[0]
		for _, probe := range []*probe{c.StartupProbe, c.ReadinessProbe, c.LivenessProbe} {
			passes := func() bool { return true }
			if probe != nil && probe.HTTPGet != nil {
				passes = rig.Answers("http://" + p.addresses[probe.HTTPGet.Port] + probe.HTTPGet.Path)
			} else if probe != nil {
				passes = rig.Listens(p.addresses[probe.TCPSocket.Port])
			}
			if err := p.process.Await(n.t.Context(), passes); err != nil {
				n.t.Fatal(err)
			}
		}
	}
}

func (n *node) start(p *pod) {
	root, c := n.t.TempDir(), p.spec.Containers[0]
	n.mount(p, root)
	for _, init := range p.spec.InitContainers {
		line := n.commandLine(p, init, root)
		if out, err := exec.CommandContext(n.t.Context(), line[0], line[1:]...).CombinedOutput(); err != nil {
			n.t.Fatalf("%s of %s: %v: %s", init.Name, p.name, err, out)
		}
	}
	line := n.commandLine(p, c, root)
	if address := p.addresses["redis"]; address != "" { // whose port is in no argument
		host, port, _ := strings.Cut(address, ":")
		line = append(line, "--bind", host, "--port", port)
	}
	p.process = must(rig.Start(filepath.Join(root, p.name+".log"), line...))
	n.t.Cleanup(func() {
		p.process.Kill()
		if n.t.Failed() {
			n.t.Logf("%s:\n%s", p.name, p.process.Tail())
		}
	})
}

// mount makes a pod's volumes, where its container sees them under a root.
func (n *node) mount(p *pod, root string) {
	for _, mount := range p.spec.Containers[0].VolumeMounts {
		dir := root + mount.MountPath
		err := os.MkdirAll(dir, 0o700)
		for _, volume := range p.spec.Volumes {
			if volume.Name != mount.Name || err != nil {
				continue
			}
			if claim := volume.PersistentVolumeClaim.ClaimName; claim != "" {
				err = os.CopyFS(dir, os.DirFS(n.claims[claim]))
			}
			for name, text := range n.release["ConfigMap/"+volume.ConfigMap.Name].Data {
				err = os.WriteFile(filepath.Join(dir, name), []byte(n.localize(p, root, text)), 0o400)
			}
			for _, item := range volume.Secret.Items {
				err = os.WriteFile(filepath.Join(dir, item.Path), []byte(n.secret(volume.Secret.SecretName, item.Key)), 0o400)
			}
		}
		if err != nil {
			n.t.Fatal(err)
		}
	}
}

func (n *node) secret(name, key string) string {
	encoded, ok := n.release["Secret/"+name].Data[key]
	if !ok {
		n.t.Fatalf("the Secret %s has no %s", name, key)
	}
	return string(must(base64.StdEncoding.DecodeString(encoded)))
}

// commandLine runs a container under env, with no variables but its own.
func (n *node) commandLine(p *pod, c container, root string) []string {
	line := []string{testenv.Program(n.t, "env"), "-i"}
	var earlier []string
	expand := func(text string) string { return strings.NewReplacer(earlier...).Replace(n.localize(p, root, text)) }
	for _, variable := range c.Env {
		value := expand(variable.Value)
		if from := variable.ValueFrom; from.SecretKeyRef.Name != "" {
			value = n.secret(from.SecretKeyRef.Name, from.SecretKeyRef.Key)
		} else if from.FieldRef.FieldPath == "metadata.name" {
			value = p.name
		}
		line, earlier = append(line, variable.Name+"="+value), append(earlier, "$("+variable.Name+")", value)
	}
	args := c.Args
	if len(c.Command) > 0 {
		line, args = append(line, testenv.Program(n.t, c.Command[0])), slices.Concat(c.Command[1:], args)
	} else {
		line = append(line, n.programs[c.Name])
	}
	for _, arg := range args {
		line = append(line, expand(arg))
	}
	return line
}

var (
	hostAndPort  = regexp.MustCompile(`([\w.-]*):(\d+)\b`)
	absolutePath = regexp.MustCompile(`(^|[="])/`)
)

// localize moves the addresses and the paths of a text to this machine. It fails on a name that no Service has.
func (n *node) localize(p *pod, root, text string) string {
	return absolutePath.ReplaceAllString(hostAndPort.ReplaceAllStringFunc(text, func(name string) string {
		host, port, _ := strings.Cut(name, ":")
		address := map[string]string{"": p.addresses[port], "0.0.0.0": p.addresses[port], "127.0.0.1": name}[host]
		if address == "" {
			address = n.dns[name]
		}
		if address == "" {
			n.t.Fatalf("%s names %s, which leads nowhere", p.name, name)
		}
		return address
	}), "${1}"+root+"/")
}
