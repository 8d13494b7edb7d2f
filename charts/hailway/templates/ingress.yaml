{{- if .Values.ingress.enabled }}
{{- $name := include "hailway.name" . }}
{{- $backends := dict (required "an ingress needs ingress.host" .Values.ingress.host) (printf "%s-%s-gateway" $name (first .Values.regions).name) }}
{{- range $region := .Values.regions }}
{{- with $region.host }}{{ $_ := set $backends . (printf "%s-%s-gateway" $name $region.name) }}{{ end }}
{{- end }}
{{- if and .Values.devices.enabled .Values.devices.host .Values.nats.bundled }}
{{- $_ := set $backends .Values.devices.host (printf "%s-devices" $name) }}
{{- end }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "hailway.metadata" (dict "root" .) | nindent 2 }}
  annotations: {{- toYaml .Values.ingress.annotations | nindent 4 }}
spec:
  {{- with .Values.ingress.className }}
  ingressClassName: {{ . | quote }}
  {{- end }}
  {{- with .Values.ingress.tlsSecret }}
  tls:
    - secretName: {{ . | quote }}
      hosts: {{ keys $backends | sortAlpha | toJson }}
  {{- end }}
  rules:
    {{- range $host, $service := $backends }}
    - host: {{ $host | quote }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: {{ $service }}
                port: {number: 8080}
    {{- end }}
{{- end }}
