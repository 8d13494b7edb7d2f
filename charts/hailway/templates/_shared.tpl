{{/* The start of every name. It leaves room for a region and a service within 63 characters. */}}
{{- define "hailway.name" -}}
{{- $name := ternary .Release.Name (printf "%s-hailway" .Release.Name) (contains "hailway" .Release.Name) | replace "." "-" -}}
{{- if gt (len $name) 32 -}}
{{- $name = printf "%s-%s" ($name | trunc 25 | trimSuffix "-") ($name | sha256sum | trunc 6) -}}
{{- end -}}
{{- $name -}}
{{- end }}

{{- define "hailway.secret" -}}
{{- .Values.existingSecret | default (include "hailway.name" .) -}}
{{- end }}

{{/* The templates that follow take a part: a dict of root, component and, if it has one, region. */}}

{{- define "hailway.partName" -}}
{{- list (include "hailway.name" .root) .region .component | compact | join "-" -}}
{{- end }}

{{- define "hailway.selector" -}}
app.kubernetes.io/name: hailway
app.kubernetes.io/instance: {{ .root.Release.Name | quote }}
{{- with .component }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- with .region }}
hailway/region: {{ . | quote }}
{{- end }}
{{- end }}

{{- define "hailway.metadata" -}}
name: {{ include "hailway.partName" . }}
namespace: {{ .root.Release.Namespace | quote }}
labels:
  {{- include "hailway.selector" . | nindent 2 }}
  app.kubernetes.io/version: {{ .root.Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ .root.Release.Service }}
  helm.sh/chart: {{ printf "%s-%s" .root.Chart.Name .root.Chart.Version | replace "+" "_" }}
{{- end }}

{{/* What the specs of all pods have. */}}
{{- define "hailway.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false # their variables could begin with HAILWAY_, and so be read as flags
securityContext: {{- toYaml .root.Values.podSecurityContext | nindent 2 }}
{{- with .root.Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- with .root.Values.nodeSelector }}
nodeSelector: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with .root.Values.tolerations }}
tolerations: {{- toYaml . | nindent 2 }}
{{- end }}
topologySpreadConstraints:
  {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
  - topologyKey: {{ . }}
    maxSkew: 1
    whenUnsatisfiable: ScheduleAnyway
    labelSelector:
      matchLabels: {{- include "hailway.selector" $ | nindent 8 }}
  {{- end }}
{{- end }}

{{- define "hailway.budget" -}}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {{- include "hailway.metadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "hailway.selector" . | nindent 6 }}
{{- end }}

{{/* A variable from a Secret. It takes a list of the variable, the Secret and the key. */}}
{{- define "hailway.secretVariable" -}}
- name: {{ index . 0 }}
  valueFrom:
    secretKeyRef: {name: {{ index . 1 | quote }}, key: {{ index . 2 }}}
{{- end }}

{{/* The URLs of the bundled NATS servers, for a user and a port. Kubernetes fills in the password. */}}
{{- define "hailway.natsURLs" -}}
{{- $nats := printf "%s-nats" (include "hailway.name" .root) -}}
{{- range $i := until 3 -}}
{{ if $i }},{{ end }}nats://{{ $.user }}:$(NATS_PASSWORD)@{{ $nats }}-{{ $i }}.{{ $nats }}:{{ $.port }}
{{- end -}}
{{- end }}
