#!/usr/bin/env bash
# What `./nextbest test` runs. docs/contributing.md describes its forms.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

readonly server_address=e2e/target/test-server.address
readonly server_log=e2e/target/test-server.log

fail() {
  echo "nextbest: $1" >&2
  exit 1
}

maven() {
  mvn --batch-mode --no-transfer-progress --threads 2 "$@"
}

# ---- Every check

run_all() {
  local status=0
  stop_server
  # From clean, because the linter sees only what is compiled anew.
  maven -Pchecks,archive clean verify "$@" || status=$?
  list_skipped
  return $status
}

list_skipped() {
  find . -name node_modules -prune -o -path '*/target/*-reports/TEST-*.xml' -exec awk '
    function attribute(name) { return match($0, " " name "=\"[^\"]*\"") ? substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 4) : "" }
    /<testcase / { test = attribute("classname"); sub(/.*\./, "", test); test = test "." attribute("name") }
    /<skipped/ { reason = attribute("message"); if (reason == "") { reason = $0 }
                 sub(/.*Assumption failed: /, "", reason); print "Skipped " test ": " reason }' {} + | sort
}

# ---- The checks of what changed

changed_files() {
  local files
  files=$(git diff --name-only --diff-filter=d "${1:-HEAD}" -- && git ls-files --others --exclude-standard)
  if [ -z "$files" ] && [ -z "${1:-}" ]; then files=$(git show --name-only --diff-filter=d --format= HEAD); fi
  echo "$files"
}

# Surefire's pattern for the unit tests that a change of this file can affect most directly.
tests_for() {
  case "$1" in
    pom.xml) echo '**/*Test' ;;
    common/* | files/* | bench/* | e2e/src/test/java/* | gateway/src/*) echo "dev/nextbest/${1%%/*}/**/*Test" ;;
    *-service/*) echo "dev/nextbest/${1%%-service/*}/**/*Test" ;;
    deploy/standalone/*) echo 'dev/nextbest/standalone/**/*Test' ;;
    deploy/* | docs/runbooks.md) echo 'dev/nextbest/e2e/operations/*Test' ;;
    */pom.xml) echo ArchitectureTest ;;
  esac
  case "$1" in */src/main/java/*) echo ArchitectureTest,StoredFormatsTest ;; esac
}

check_java() {
  local tests sources only
  tests=$(while read -r file; do tests_for "$file"; done <<<"$1" | sort -u | paste -sd, -)
  [ -n "$tests" ] || return 0
  sources=$(grep '\.java$' <<<"$1" || true)
  only=$(sed 's#.*/##; s#\.java$##' <<<"$sources" | paste -sd'|' -)
  only=".*/($only)\\.java"
  # A file that another build has compiled would not be compiled again, and so not be linted.
  if [ -n "$sources" ]; then xargs touch <<<"$sources"; fi
  maven --quiet -Pchecks -Dconsole.goal=skip -Dspotless.check.skip "-DspotlessFiles=$only" \
    "-Derror-prone.options=-Xplugin:ErrorProne -Xep:MissingSummary:OFF -XepExcludedPaths:(?!$only\$).*" \
    "-Dtest=$tests" -Dmaven.test.redirectTestOutputToFile spotless:apply test
}

# Formats and lints the changed files of one npm project, and then runs the rest of the arguments in it.
check_scripts() {
  local folder=$1 files
  files=$(sed -n "s#^$folder/##p" <<<"$2")
  shift 2
  [ -n "$files" ] || return 0
  (
    cd "$folder"
    if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then npm ci --no-audit --no-fund --loglevel error; fi
    xargs npx prettier --write --ignore-unknown --log-level warn <<<"$files"
    xargs npx eslint --max-warnings 0 --no-warn-ignored <<<"$files"
    "$@"
  )
}

run_fast() {
  local files
  files=$(changed_files "$@")
  check_scripts gateway/console "$files" npm run --silent check:types-and-tests
  check_scripts sdk "$files" npm run --silent check:types-and-tests
  check_scripts e2e/src/test/js "$files" true
  check_java "$files"
  echo "The checks of $(grep -c . <<<"$files" || true) changed files passed in $SECONDS s."
}

# ---- One end-to-end class, on a stack that stays up

has_newer() {
  local than=$1
  shift
  [ ! -f "$than" ] || [ -n "$(find . \( -name target -o -name node_modules -o -name '.?*' \) -prune -o \
    -type f \( "$@" \) -newer "$than" -print -quit)" ]
}

# Fails if no server is listening.
ask_server() {
  local port token
  [ -f $server_address ] && read -r port token <$server_address || return 1
  { exec 3<>"/dev/tcp/127.0.0.1/$port"; } 2>/dev/null || return 1
  printf '%s\n%s\n' "$token" "$1" >&3
  cat <&3
}

stop_server() {
  (ask_server stop) || true
  rm -f $server_address
}

start_server() {
  rm -f $server_address
  # In a process group of its own, so that Ctrl-C during a test leaves the stack up.
  set -m
  (cd e2e && exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" @jvm.options -XX:TieredStopAtLevel=1 \
    -cp "target/test-classes:../deploy/standalone/target/classes:../bench/target/classes:$(cat target/class-path)" \
    dev.nextbest.e2e.support.TestServer "$OLDPWD/$server_address") </dev/null >$server_log 2>&1 &
  set +m
  until [ -f $server_address ]; do
    kill -0 $! 2>/dev/null || fail "The test server did not start. See $server_log."
    sleep 0.1
  done
  echo "Starting a stack. It stays up until the product changes, 20 idle minutes pass, or you run ./nextbest test --stop."
}

# Most tests need only classes. Those that start processes need the jars, and one the release archive.
goal_for() {
  if grep -q 'tar\.gz' "$1"; then
    echo -Parchive package
  elif grep -qwE 'ServiceReplica|ChildProcess|Launcher|Tour|Chart' "$1"; then
    echo package
  else
    echo test-compile
  fi
}

build_for() {
  local product=(-path '*/src/main/*' -o -path './gateway/console/*' -o -path './sdk/*' -o -name pom.xml) goal stamp
  goal=$(goal_for "$1")
  stamp="e2e/target/built-for-${goal// /}"
  # The server loads the test classes anew, and nothing else.
  if has_newer $server_address "${product[@]}" -o -path './e2e/*/support/*.java' -o -path './e2e/*/nextbest/common/*' -o -path './e2e/*/nextbest/decisioning/*' -o -name jvm.options; then
    stop_server
  fi
  if has_newer "$stamp" "${product[@]}" -o -path './e2e/src/test/java/*' -o -path './e2e/src/test/resources/*'; then
    if [ "$goal" != test-compile ]; then stop_server; fi
    # shellcheck disable=SC2086 # The goal is meant to be split into words.
    maven --quiet -Dmaven.test.skip --projects e2e --also-make $goal
    touch "$stamp"
  fi
}

run_one() {
  local name=${1%%#*} source class reply=e2e/target/test-server.reply
  source=$(find e2e/src/test/java -name "$name.java")
  [ -n "$source" ] || fail "There is no end-to-end test class $name in e2e/src/test/java."
  if [ $# -gt 1 ] || grep -q '^@Tag' "$source"; then
    # Options and tags are Maven's to apply.
    stop_server
    maven -Parchive --projects e2e --also-make verify -Dtest=none "-Dit.test=$1" "${@:2}"
    return
  fi
  class=${source#e2e/src/test/java/}
  class=${class%.java}
  build_for "$source"
  (ask_server "${class//\//.}${1#"$name"}" || { start_server && ask_server "${class//\//.}${1#"$name"}"; }) | tee $reply
  [ "$(tail -n 1 $reply)" = PASSED ]
}

case "${1:-}" in
  --fast) run_fast "${@:2}" ;;
  --stop) stop_server ;;
  "" | -*) run_all "$@" ;;
  *) run_one "$@" ;;
esac
