{{- define "nextbest.autoscaler" -}}
{{- if .own.autoscaling.enabled -}}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  {{- include "nextbest.metadata" . | nindent 2 }}
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: {{ include "nextbest.name" . }}
  minReplicas: {{ int .own.replicas }}
  maxReplicas: {{ max .own.replicas .own.autoscaling.maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: {{ int .own.autoscaling.cpuUtilization }}
  behavior:
    # A JVM that has just started is busy compiling, which is no reason for another.
    scaleUp:
      stabilizationWindowSeconds: 90
{{- end }}
{{- end }}
{{- include "nextbest.eachService" (dict "root" . "template" "nextbest.autoscaler") }}
