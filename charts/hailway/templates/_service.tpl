{{/* What a service is started with. These take a part that also has the region's flags. */}}

{{- define "hailway.args" -}}
{{- $values := .root.Values -}}
- serve
- --services={{ .component }}
- --region={{ .region }}
- {{ printf "--map=%s" .map | quote }}
- --data=/data
- --monitor-listen=:9090
- --learn={{ $values.learn }}
{{- if not $values.nats.bundled }}
{{- if $values.nats.credsSecret }}
- --nats-creds=/etc/hailway/nats-creds/nats.creds
{{- end }}
{{- if $values.nats.caSecret }}
- --nats-ca=/etc/hailway/nats-ca/ca.crt
{{- end }}
{{- end }}
{{- if eq .component "gateway" }}
- --listen=:8080
{{- range $values.regions }}
{{- if ne .name $.region }}
- --regions={{ .name }}=http://{{ include "hailway.partName" (dict "root" $.root "region" .name "component" "gateway") }}:8080
{{- end }}
{{- end }}
{{- range $values.origins }}
- {{ printf "--origins=%s" . | quote }}
{{- end }}
{{- if $values.devices.enabled }}
- --nats-callout
{{- end }}
{{- end }}
{{- range $flag, $value := .flags }}
- {{ printf "--%s=%s" $flag (kindIs "string" $value | ternary $value (toJson $value)) | quote }}
{{- end }}
{{- end }}

{{/* The addresses are variables as they hold passwords, and the key so that `hailway token` finds it under kubectl exec. */}}
{{- define "hailway.env" -}}
{{- $values := .root.Values -}}
{{- $secret := include "hailway.secret" .root -}}
{{- if $values.nats.bundled -}}
{{ include "hailway.secretVariable" (list "NATS_PASSWORD" $secret "nats-password") }}
- name: HAILWAY_NATS
  value: {{ include "hailway.natsURLs" (dict "root" .root "user" "hailway" "port" 4222) }}
{{- else if $values.nats.urlSecret -}}
{{ include "hailway.secretVariable" (list "HAILWAY_NATS" $values.nats.urlSecret "url") }}
{{- else -}}
- name: HAILWAY_NATS
  value: {{ required "without a bundled NATS, set nats.url or nats.urlSecret" $values.nats.url | quote }}
{{- end }}
{{- if has .component (list "gateway" "tracker") }}
{{- if $values.redis.bundled }}
{{ include "hailway.secretVariable" (list "REDIS_PASSWORD" $secret "redis-password") }}
- name: HAILWAY_REDIS
  value: redis://:$(REDIS_PASSWORD)@{{ include "hailway.name" .root }}-redis:6379
{{- else if $values.redis.urlSecret }}
{{ include "hailway.secretVariable" (list "HAILWAY_REDIS" $values.redis.urlSecret "url") }}
{{- else if $values.redis.url }}
- name: HAILWAY_REDIS
  value: {{ $values.redis.url | quote }}
{{- end }}
{{- end }}
{{- if eq .component "gateway" }}
- name: HAILWAY_KEY_FILE
  value: /etc/hailway/key/signing.key
{{- end }}
{{- with $values.monitoring.otlpEndpoint }}
- name: HAILWAY_OTLP_ENDPOINT
  value: {{ . | quote }}
- name: OTEL_TRACES_SAMPLER
  value: parentbased_traceidratio
- name: OTEL_TRACES_SAMPLER_ARG
  value: {{ $values.monitoring.traceShare | quote }}
{{- end }}
{{- with $values.env }}
{{ toYaml . }}
{{- end }}
{{- end }}

{{/* The Secrets that a service mounts, each in a folder of /etc/hailway. */}}
{{- define "hailway.mountedSecrets" -}}
{{- $nats := .root.Values.nats -}}
{{- if eq .component "gateway" }}
key: {secret: {{ include "hailway.secret" .root | quote }}, file: signing.key}
{{- end }}
{{- if and (not $nats.bundled) $nats.credsSecret }}
nats-creds: {secret: {{ $nats.credsSecret | quote }}, file: nats.creds}
{{- end }}
{{- if and (not $nats.bundled) $nats.caSecret }}
nats-ca: {secret: {{ $nats.caSecret | quote }}, file: ca.crt}
{{- end }}
{{- end }}
