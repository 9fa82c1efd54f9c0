# Sourced by the steps: a scratch directory, and a service on loopback that ends with the step.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
service=
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

request='{"model":{"premiumRate":1.5,"claimRate":1,"claimSize":{"type":"exponential","rate":1}},"surplus":[5]}'
# (2/3)·e^(−5/3), to eight places.
answer=0.12591706

fail() {
  echo "$0: $*" >&2
  exit 1
}

# need COMMAND [PACKAGE]: installs a Debian package if its command is missing.
need() {
  command -v "$1" >/dev/null && return
  local sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${2:-$1}" >/dev/null
}

# serve COMMAND...: starts the service on a free loopback port, waits until it is ready, and sets $url.
serve() {
  Jobs__DataDirectory=$scratch/jobs ASPNETCORE_URLS=http://127.0.0.1:0 "$@" >"$scratch/service.log" 2>&1 &
  service=$!
  for _ in $(seq 1200); do
    url=$(grep -m1 -oE 'http://127\.0\.0\.1:[1-9][0-9]*' "$scratch/service.log") && curl -fs "$url/health/ready" >/dev/null && return
    kill -0 "$service" 2>/dev/null || break
    sleep 0.25
  done
  cat "$scratch/service.log" >&2
  fail "the service did not become ready"
}

# Sends SIGTERM, and fails unless the service ends in order.
stop() {
  kill "$service"
  wait "$service" || fail "the service ended with status $?"
  service=
}

# answers [CURL OPTION...]: the service answers plainly and as a job, and serves its documentation.
answers() {
  local route=$url/v1/cramer-lundberg/ruin-probability job
  [[ $(curl -fsS "$@" "$route" -d "$request") == *"$answer"* ]] || fail "the plain answer is wrong"
  job=$(curl -fsS "$@" "$route" -d "$request" -H 'Prefer: respond-async, wait=60' | grep -oE '[0-9a-f-]{36}')
  [[ $(curl -fsS "$@" "$url/v1/jobs/$job/result") == *"$answer"* ]] || fail "the job's answer is wrong"
  curl -fsS "$url/swagger/v1/swagger.json" "$url/swagger/index.html" >/dev/null
}

trap '[ -z "$service" ] || kill -9 "$service" 2>/dev/null; rm -rf "$scratch"' EXIT
