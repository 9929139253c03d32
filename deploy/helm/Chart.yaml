apiVersion: v2
name: nextbest
description: An open next-best-action platform. It needs a PostgreSQL and a Kafka.
type: application
version: 0.1.0
appVersion: 0.1.0
# For the sleep before a pod stops, and the keepalive sysctls.
kubeVersion: ">=1.30.0-0"
