{{- range $region := .Values.regions }}
{{- $download := regexMatch "^https?://" $region.map }}
{{- $map := ternary "/maps/map" (printf "/maps/%s" $region.map) $download }}
{{- $flags := mergeOverwrite (deepCopy $.Values.flags) ($region.flags | default dict) }}
{{- with $region.timezone }}{{ $_ := set $flags "timezone" . }}{{ end }}
{{- range $component, $service := mergeOverwrite (deepCopy $.Values.services) ($region.services | default dict) }}
{{- $part := dict "root" $ "region" $region.name "component" $component "map" $map "flags" $flags }}
{{- $secrets := include "hailway.mountedSecrets" $part | fromYaml }}
---
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "hailway.metadata" $part | nindent 2 }}
spec:
  replicas: {{ $service.replicas }}
  progressDeadlineSeconds: {{ add $.Values.startupSeconds 300 }}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {{- include "hailway.selector" $part | nindent 6 }}
  template:
    metadata:
      labels: {{- include "hailway.selector" $part | nindent 8 }}
      annotations:
        {{- mergeOverwrite (dict "prometheus.io/scrape" "true" "prometheus.io/port" "9090") $.Values.podAnnotations | toYaml | nindent 8 }}
    spec:
      {{- include "hailway.pod" $part | nindent 6 }}
      {{- if $download }}
      initContainers:
        - name: map
          image: {{ $.Values.maps.downloadImage | quote }}
          command: [curl, --fail, --silent, --show-error, --location, --retry, "5", --output, {{ $map }}, {{ $region.map | quote }}]
          securityContext: {{- toYaml $.Values.securityContext | nindent 12 }}
          resources: {{- toYaml $service.resources | nindent 12 }}
          volumeMounts:
            - {name: maps, mountPath: /maps}
      {{- end }}
      containers:
        - name: {{ $component }}
          image: {{ printf "%s:%s" $.Values.image.repository ($.Values.image.tag | default $.Chart.AppVersion) | quote }}
          imagePullPolicy: {{ $.Values.image.pullPolicy }}
          args: {{- include "hailway.args" $part | nindent 12 }}
          env: {{- include "hailway.env" $part | nindent 12 }}
          ports:
            - {name: monitor, containerPort: 9090}
            {{- if eq $component "gateway" }}
            - {name: http, containerPort: 8080}
          lifecycle:
            preStop:
              sleep: {seconds: 5} # until no more requests are sent its way
            {{- end }}
          startupProbe:
            httpGet: {port: monitor, path: /readyz}
            periodSeconds: 2
            timeoutSeconds: 3
            failureThreshold: {{ div $.Values.startupSeconds 2 }}
          readinessProbe:
            httpGet: {port: monitor, path: /readyz}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {port: monitor, path: /healthz}
            timeoutSeconds: 5
          securityContext: {{- toYaml $.Values.securityContext | nindent 12 }}
          resources: {{- toYaml $service.resources | nindent 12 }}
          volumeMounts:
            - {name: maps, mountPath: /maps, readOnly: true}
            - {name: data, mountPath: /data}
            {{- range $name, $_ := $secrets }}
            - {name: {{ $name }}, mountPath: /etc/hailway/{{ $name }}, readOnly: true}
            {{- end }}
      volumes:
        - name: maps
          {{- if $download }}
          emptyDir: {}
          {{- else if $.Values.maps.volume }}
          {{- toYaml $.Values.maps.volume | nindent 10 }}
          {{- else }}
          persistentVolumeClaim: {claimName: {{ $.Values.maps.claim | quote }}, readOnly: true}
          {{- end }}
        - name: data # holds only the prepared map
          emptyDir: {}
        {{- range $name, $mounted := $secrets }}
        - name: {{ $name }}
          secret:
            secretName: {{ $mounted.secret | quote }}
            defaultMode: 288 # r--r-----
            items:
              - {key: {{ $mounted.file }}, path: {{ $mounted.file }}}
        {{- end }}
---
{{ include "hailway.budget" $part }}
{{- end }}
{{- $gateway := dict "root" $ "region" $region.name "component" "gateway" }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "hailway.metadata" $gateway | nindent 2 }}
  annotations: {{- toYaml $.Values.service.annotations | nindent 4 }}
spec:
  type: {{ $.Values.service.type }}
  selector: {{- include "hailway.selector" $gateway | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http}
{{- end }}
