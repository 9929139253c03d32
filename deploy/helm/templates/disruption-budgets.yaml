{{- define "nextbest.disruptionBudget" -}}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "nextbest.metadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "nextbest.selector" . | nindent 6 }}
{{- end }}
{{- include "nextbest.eachService" (dict "root" . "template" "nextbest.disruptionBudget") }}
