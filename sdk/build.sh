#!/usr/bin/env bash
# Builds the SDK's script into the gateway's classes. Maven calls it with "build", with "check" to test it too, or with "skip".
set -euo pipefail
[ "$1" != skip ] || exit 0
cd "$(dirname "$0")"

built=../gateway/target/classes/sdk/nextbest.js
max_gzipped_bytes=6000

if ! command -v npm >/dev/null ||
  ! node -e 'const [a, b] = process.versions.node.split("."); process.exit(a > 20 || (a == 20 && b >= 19) ? 0 : 1)'; then
  echo "The browser SDK is left out: it needs Node.js 20.19 or newer, with npm." >&2
  [ "$1" != check ]
  exit
fi

if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
  npm ci --no-audit --no-fund --loglevel error
fi
if [ ! -f "$built" ] || [ -n "$(find src rolldown.config.js package-lock.json -newer "$built" -print -quit)" ]; then
  npm run --silent build
fi
if [ "$1" = check ]; then
  npm run --silent check
  bytes=$(($(gzip <"$built" | wc -c)))
  if [ "$bytes" -gt "$max_gzipped_bytes" ]; then
    echo "The SDK's script has $bytes bytes when gzipped, and may have $max_gzipped_bytes." >&2
    exit 1
  fi
fi
