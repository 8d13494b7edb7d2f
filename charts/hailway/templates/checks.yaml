{{- /* What a schema cannot say. */ -}}
{{- $seen := dict }}
{{- range .Values.regions }}
{{- if hasKey $seen .name }}{{ fail (printf "regions has %s twice" .name) }}{{ end }}
{{- $_ := set $seen .name true }}
{{- end }}
{{- range $name, $server := pick .Values "nats" "redis" }}
{{- if and $server.bundled (or $server.url $server.urlSecret) }}
{{- fail (printf "%s has a URL, so set %s.bundled to false" $name $name) }}
{{- end }}
{{- end }}
{{- if and .Values.devices.enabled .Values.nats.bundled (not (and .Values.devices.issuer .Values.existingSecret)) }}
{{- fail "devices on the bundled NATS need a key of your own in existingSecret, and what `hailway key issuer` prints for it in devices.issuer" }}
{{- end }}
