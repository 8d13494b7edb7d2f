{{- if .Values.monitoring.podMonitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "hailway.metadata" (dict "root" .) | nindent 2 }}
    {{- with .Values.monitoring.podMonitor.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  selector:
    matchLabels: {{- include "hailway.selector" (dict "root" .) | nindent 6 }}
  podMetricsEndpoints:
    - port: monitor
{{- end }}
