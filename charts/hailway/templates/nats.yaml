{{- if .Values.nats.bundled }}
{{- $part := dict "root" . "component" "nats" }}
{{- $name := include "hailway.partName" $part }}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "hailway.metadata" $part | nindent 2 }}
data:
  nats.conf: |
    {{- include "hailway.natsConfig" . | nindent 4 }}
---
apiVersion: v1
kind: Service
metadata: {{- include "hailway.metadata" $part | nindent 2 }}
spec:
  clusterIP: None
  publishNotReadyAddresses: true # the servers must find each other to get ready
  selector: {{- include "hailway.selector" $part | nindent 4 }}
  ports:
    - {name: nats, port: 4222, targetPort: nats}
    - {name: cluster, port: 6222, targetPort: cluster}
{{- if .Values.devices.enabled }}
---
apiVersion: v1
kind: Service
metadata: {{- include "hailway.metadata" (dict "root" . "component" "devices") | nindent 2 }}
spec:
  selector: {{- include "hailway.selector" $part | nindent 4 }}
  ports:
    - {name: nats, port: 4222, targetPort: nats}
    - {name: websocket, port: 8080, targetPort: websocket}
{{- end }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {{- include "hailway.metadata" $part | nindent 2 }}
spec:
  serviceName: {{ $name }}
  replicas: 3 # as many as each log has
  podManagementPolicy: Parallel
  selector:
    matchLabels: {{- include "hailway.selector" $part | nindent 6 }}
  template:
    metadata:
      labels: {{- include "hailway.selector" $part | nindent 8 }}
      annotations:
        checksum/config: {{ include "hailway.natsConfig" . | sha256sum }}
    spec:
      {{- include "hailway.pod" $part | nindent 6 }}
      containers:
        - name: nats
          image: {{ .Values.nats.image | quote }}
          args: [--config, /etc/nats/nats.conf]
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            {{- include "hailway.secretVariable" (list "NATS_PASSWORD" (include "hailway.secret" .) "nats-password") | nindent 12 }}
            - name: NATS_ROUTES
              value: {{ include "hailway.natsURLs" (dict "root" . "user" "route" "port" 6222) | splitList "," | toJson | quote }}
          ports:
            - {name: nats, containerPort: 4222}
            - {name: cluster, containerPort: 6222}
            - {name: status, containerPort: 8222}
            {{- if .Values.devices.enabled }}
            - {name: websocket, containerPort: 8080}
            {{- end }}
          startupProbe: # it has caught up with every log, so an upgrade may go on to the next server
            httpGet: {port: status, path: /healthz}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: {{ div .Values.startupSeconds 2 }}
          readinessProbe:
            httpGet: {port: status, path: "/healthz?js-server-only=true"}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {port: status, path: "/healthz?js-enabled-only=true"}
            periodSeconds: 30
            timeoutSeconds: 5
          securityContext: {{- toYaml .Values.securityContext | nindent 12 }}
          resources: {{- toYaml .Values.nats.resources | nindent 12 }}
          volumeMounts:
            - {name: config, mountPath: /etc/nats, readOnly: true}
            - {name: data, mountPath: /data}
      volumes:
        - name: config
          configMap: {name: {{ $name }}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.nats.storageClass }}
        storageClassName: {{ . | quote }}
        {{- end }}
        resources:
          requests: {storage: {{ .Values.nats.storage }}}
---
{{ include "hailway.budget" $part }}
{{- end }}
