#!/usr/bin/env bash
# Builds the five images as REPOSITORY/SERVICE:TAG. Usage: build.sh [REPOSITORY] [TAG]
set -euo pipefail
cd "$(dirname "$0")/../.."

repository=${1:-nextbest}
tag=${2:-$(sed -n 's/^appVersion: *//p' deploy/helm/Chart.yaml)}

mvn --batch-mode --quiet -Dmaven.test.skip --projects gateway,decisioning-service,interaction-service,ai-service,audit-service --also-make package
if [ -f gateway/target/console-skipped ]; then
  echo "The gateway was built without its console. Install Node.js 20.19 or newer." >&2
  exit 1
fi

context=$(mktemp -d)
trap 'rm -rf "$context"' EXIT
cp deploy/image/Dockerfile deploy/image/unpack.sh "$context"
for module in gateway decisioning-service interaction-service ai-service audit-service; do
  service=${module%-service}
  cp "$module/target/nextbest-$service-app.jar" "$context/service.jar"
  "${CONTAINER_ENGINE:-docker}" build --tag "$repository/$service:$tag" "$context"
done
