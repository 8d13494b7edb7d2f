{{- if .Values.redis.bundled }}
{{- $part := dict "root" . "component" "redis" }}
apiVersion: v1
kind: Service
metadata: {{- include "hailway.metadata" $part | nindent 2 }}
spec:
  selector: {{- include "hailway.selector" $part | nindent 4 }}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
---
# Losing it loses no ride, so it has neither a volume nor a disruption budget.
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "hailway.metadata" $part | nindent 2 }}
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {{- include "hailway.selector" $part | nindent 6 }}
  template:
    metadata:
      labels: {{- include "hailway.selector" $part | nindent 8 }}
    spec:
      {{- include "hailway.pod" $part | nindent 6 }}
      containers:
        - name: redis
          image: {{ .Values.redis.image | quote }}
          command: [redis-server]
          args: [--save, "", --appendonly, "no", --requirepass, $(REDIS_PASSWORD)]
          env:
            {{- include "hailway.secretVariable" (list "REDIS_PASSWORD" (include "hailway.secret" .) "redis-password") | nindent 12 }}
          ports:
            - {name: redis, containerPort: 6379}
          readinessProbe:
            tcpSocket: {port: redis}
            periodSeconds: 5
          livenessProbe:
            tcpSocket: {port: redis}
          securityContext: {{- toYaml .Values.securityContext | nindent 12 }}
          resources: {{- toYaml .Values.redis.resources | nindent 12 }}
{{- end }}
