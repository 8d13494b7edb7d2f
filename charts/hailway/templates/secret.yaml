{{- if not .Values.existingSecret }}
{{- $kept := (lookup "v1" "Secret" .Release.Namespace (include "hailway.name" .)).data | default dict }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "hailway.metadata" (dict "root" .) | nindent 2 }}
  annotations:
    helm.sh/resource-policy: keep # as the volumes of NATS are; without it every token is void
data:
  signing.key: {{ get $kept "signing.key" | default (printf "hailway-key-v1 %s\n" (randBytes 32) | b64enc) }}
  {{- /* NATS would read a password that begins with a digit as a number. */}}
  nats-password: {{ get $kept "nats-password" | default (printf "p%s" (randAlphaNum 31) | b64enc) }}
  redis-password: {{ get $kept "redis-password" | default (randAlphaNum 32 | b64enc) }}
{{- end }}
