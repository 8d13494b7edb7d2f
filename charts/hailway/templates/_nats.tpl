{{- define "hailway.natsConfig" -}}
server_name: $POD_NAME
listen: "0.0.0.0:4222"
http: "0.0.0.0:8222"
jetstream {
  store_dir: "/data"
  max_file_store: {{ .Values.nats.storage }}
  sync_interval: always
}
cluster {
  name: hailway
  listen: "0.0.0.0:6222"
  no_advertise: true
  authorization { user: route, password: $NATS_PASSWORD }
  routes: $NATS_ROUTES
}
authorization {
  timeout: 10
  users: [{ user: hailway, password: $NATS_PASSWORD }]
  {{- if .Values.devices.enabled }}
  auth_callout { issuer: {{ .Values.devices.issuer }}, auth_users: [hailway] }
  {{- end }}
}
{{- if .Values.devices.enabled }}
websocket {
  listen: "0.0.0.0:8080"
  no_tls: true # it ends at the ingress
  {{- if not .Values.origins }}
  same_origin: true
  {{- else if not (has "*" .Values.origins) }}
  allowed_origins: {{ toJson .Values.origins }}
  {{- end }}
}
{{- end }}
{{- end }}
