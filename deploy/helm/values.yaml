image:
  # Each service's image is REPOSITORY/SERVICE:TAG.
  repository: nextbest
  # The chart's appVersion, if empty.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# The chart makes no Secret, and takes no secret as a value.
secrets:
  # Has identity-secret, operator-key, encryption-key and database-url; with SASL also kafka-password,
  # with single sign-on oidc-client-secret, and with ai.useApiKey ai-api-key.
  name: nextbest
  # Has the audit log's keys, each named *.pem.
  auditKeys: nextbest-audit-keys
  # Secrets that are files appear below this folder.
  mountPath: /etc/nextbest

database:
  # The gateway and each other service have two pools of this size in every replica.
  poolSize: 10
  # A Secret with ca.crt. End database-url with ?sslmode=verify-full&sslrootcert=/etc/nextbest/database/ca.crt
  caSecret: ""

kafka:
  # HOST:PORT,... Required.
  bootstrap: ""
  partitions: 6
  tls: true
  # A Secret with ca.crt, if the JVM does not trust the brokers already.
  caSecret: ""
  # A Secret with key.pem, a PKCS #8 key followed by its certificates, if the brokers ask for one.
  keySecret: ""
  # PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512; empty for none.
  saslMechanism: ""
  username: ""
  # A Secret with client.properties, which may hold any property of a Kafka client.
  propertiesSecret: ""
  # gzip, lz4, snappy, zstd or none; empty for lz4.
  compression: ""
  # The largest message that the brokers take; 0 for the services' default.
  maxMessageBytes: 0
  # false where topics are made for you.
  createTopics: true

# PEM certificates that every service trusts besides the public ones: for a model provider, an identity provider, a
# connector's source, the brokers or a trace collector. Name a Secret or a ConfigMap.
privateCa:
  secret: ""
  configMap: ""
  key: ca.crt

# Where callers reach the gateway. Without it, that follows from the route or the ingress.
publicUrl: ""

oidc:
  issuer: ""
  clientId: ""

ai:
  # For tenants that have no provider of their own.
  provider: ""
  model: ""
  baseUrl: ""
  useApiKey: false
  # Where tenants' own providers may be.
  allowedHosts: []

connectors:
  # For the endpoints of external models too.
  allowedHosts: []

tracing:
  # A collector's OTLP/HTTP address.
  endpoint: ""
  ratio: 0.01

# A route of the Gateway API, on a Gateway that you run.
httpRoute:
  enabled: false
  # Such as [{name: public, namespace: gateways, sectionName: https}]. Required.
  parentRefs: []
  host: ""
  # Whether the Gateway's listener has TLS. It decides the scheme of the public URL.
  tls: true
  # An import may take two hours, and some Gateways would end it after 15 s. Empty leaves it to the Gateway.
  timeout: 2h
  annotations: {}

ingress:
  enabled: false
  # Your controller's class, or empty for the cluster's default. ingress-nginx is retired, and is the default here only so
  # that an upgrade does not take an installation off it.
  className: nginx
  host: ""
  # A TLS Secret for the host; empty for plain HTTP.
  tlsSecret: ""
  # Tell your controller to pass streams and uploads of 1 GB unbuffered, to wait for two hours, and to log no URLs, since
  # an agent's webhook has its token there. These are left out if the class names another well-known controller.
  annotations:
    nginx.ingress.kubernetes.io/proxy-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-body-size: 1100m
    nginx.ingress.kubernetes.io/proxy-read-timeout: "7200"
    nginx.ingress.kubernetes.io/proxy-send-timeout: "7200"
    nginx.ingress.kubernetes.io/enable-access-log: "false"

monitoring:
  # Needs the Prometheus Operator.
  serviceMonitors: false
  # For the operator's selectors.
  labels: {}
  # Alerts: --set-file monitoring.rules=deploy/observability/alerts.yaml
  rules: ""

networkPolicy:
  enabled: true
  # Who may call the gateway; empty for anyone.
  gatewayFrom: []
  # Who may read the management ports.
  monitoringFrom:
    - namespaceSelector:
        matchLabels:
          kubernetes.io/metadata.name: monitoring
  # Where every service may connect besides DNS and the services that it calls: PostgreSQL, Kafka and a trace collector.
  egress:
    - ports:
        - port: 5432
        - port: 9092
          endPort: 9096
        - port: 4318
  # Where the gateway may connect too for single sign-on, decisioning for connectors and models' endpoints, and the AI
  # service for language models.
  # A connector to a database or a broker needs its address here, once "egress" is narrowed.
  outboundEgress:
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [169.254.0.0/16]
        - ipBlock:
            cidr: 2000::/3
      ports:
        - port: 443

# On OpenShift, pods leave their user and group to the cluster, set no sysctls, and may reach DNS on port 5353.
# "auto" asks the cluster. Say true where the chart is rendered without one.
openShift: auto

clusterDomain: cluster.local
# "::" in an IPv6 cluster.
listenAddress: 0.0.0.0

# Each service takes these, and may override any of them under "services".
defaults:
  port: 8080
  managementPort: 9080
  # Without autoscaling, and otherwise its minimum.
  replicas: 2
  autoscaling:
    enabled: true
    maxReplicas: 6
    cpuUtilization: 70
  resources:
    requests:
      cpu: 500m
      memory: 1Gi
    limits:
      memory: 1Gi
  # Uploads of up to 1 GB wait there.
  tmpSize: 2Gi
  # How long requests and streams get to finish. A chat takes up to 60 s.
  drainSeconds: 65
  # More environment variables, by name.
  env: {}
  # As in a pod and its container. A service's own list replaces the one here.
  extraVolumes: []
  extraVolumeMounts: []
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []

services:
  gateway: {}
  decisioning:
    autoscaling:
      maxReplicas: 12
    resources:
      requests:
        cpu: "1"
        memory: 2Gi
      limits:
        memory: 2Gi
    tmpSize: 8Gi
  interaction: {}
  ai: {}
  audit: {}
