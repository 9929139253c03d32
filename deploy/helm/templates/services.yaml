{{- define "nextbest.service" -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "nextbest.metadata" . | nindent 2 }}
spec:
  selector:
    {{- include "nextbest.selector" . | nindent 4 }}
  ports:
    - name: http
      port: {{ int .own.port }}
      targetPort: http
    - name: management
      port: {{ int .own.managementPort }}
      targetPort: management
{{- end }}
{{- include "nextbest.eachService" (dict "root" . "template" "nextbest.service") }}
