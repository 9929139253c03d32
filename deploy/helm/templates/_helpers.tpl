{{/* The templates of one service take a context with "root", "name" and "own", which is its values over the defaults. */}}

{{- define "nextbest.eachService" -}}
{{- range $name, $overrides := .root.Values.services }}
{{- $own := mergeOverwrite (deepCopy $.root.Values.defaults) $overrides }}
---
{{ include $.template (dict "root" $.root "name" $name "own" $own) }}
{{- end }}
{{- end }}

{{- define "nextbest.name" -}}
{{ .root.Release.Name | trunc 45 | trimSuffix "-" }}-{{ .name }}
{{- end }}

{{- define "nextbest.selector" -}}
app.kubernetes.io/name: nextbest
app.kubernetes.io/instance: {{ .root.Release.Name | quote }}
app.kubernetes.io/component: {{ .name }}
{{- end }}

{{- define "nextbest.labels" -}}
{{ include "nextbest.selector" . }}
app.kubernetes.io/version: {{ .root.Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .root.Release.Service }}
{{- end }}

{{- define "nextbest.metadata" -}}
name: {{ include "nextbest.name" . }}
labels:
  {{- include "nextbest.labels" . | nindent 2 }}
{{- end }}

{{- define "nextbest.port" -}}
{{ (get .root.Values.services .name).port | default .root.Values.defaults.port | int }}
{{- end }}

{{/* The other services that this one calls. Its addresses and the network policies both follow from this. */}}
{{- define "nextbest.callees" -}}
{{- get (dict
  "gateway" "decisioning interaction ai audit"
  "decisioning" "interaction"
  "interaction" "decisioning audit"
  "ai" "decisioning interaction audit"
  "audit" "") . }}
{{- end }}

{{/* The Secrets that it mounts, by their folders. */}}
{{- define "nextbest.files" -}}
{{- $values := .root.Values }}
{{- with $values.database.caSecret }}
database: {{ . | quote }}
{{- end }}
{{- with $values.kafka.caSecret }}
kafka-ca: {{ . | quote }}
{{- end }}
{{- with $values.kafka.keySecret }}
kafka-key: {{ . | quote }}
{{- end }}
{{- if eq .name "audit" }}
audit-keys: {{ $values.secrets.auditKeys | quote }}
{{- end }}
{{- end }}
