#!/usr/bin/env bash
# The steps of action.yml. Inputs arrive in the environment, so none is ever read as shell code.
set -euo pipefail

installed="$RUNNER_TEMP/atomgen"
atomgen="$installed/bin/atomgen"

fail() {
  echo "::error title=atomgen::$1"
  exit 1
}

# Whether the input named $1, whose value is $2, is on.
is_on() {
  case "$2" in
    true | True | TRUE) return 0 ;;
    false | False | FALSE | "") return 1 ;;
    *) fail "the input $1 must be true or false" ;;
  esac
}

# Changes with everything that the binary is made from.
key() {
  cd "$GITHUB_ACTION_PATH"
  local digest
  digest=$(find Cargo.toml Cargo.lock src templates -type f | LC_ALL=C sort | xargs cat | git hash-object --stdin)
  echo "key=$digest" >>"$GITHUB_OUTPUT"
}

compile() {
  if [[ ! -x $atomgen ]]; then
    # From the action's folder, so that the blog's own Rust settings play no part.
    cd "$GITHUB_ACTION_PATH"
    cargo install --locked --features crypto --path . --root "$installed"
  fi
}

compare_with_live_feed() {
  local live="$RUNNER_TEMP/atomgen-live-feed.xml" status feed
  status=$(curl --silent --location --compressed --proto '=http,https' --max-time 120 --retry 2 \
    --output "$live" --write-out '%{http_code}' --url "$INPUT_LIVE_FEED") ||
    fail "the live feed could not be downloaded (curl ended with $?), so a flood cannot be ruled out"
  case "$status" in
    200) ;;
    404 | 410)
      echo "atomgen: there is no live feed yet, so nobody can get a post again"
      return
      ;;
    *) fail "the live feed answered with HTTP $status, so a flood cannot be ruled out" ;;
  esac
  feed=$(sed -n 's/^feed=//p' "$GITHUB_OUTPUT" | tail -n 1)
  "$atomgen" diff --format github -- "$live" "$feed" ||
    fail "the new feed must not replace the live one; the log says why"
}

run() {
  cd "$GITHUB_WORKSPACE"
  local arguments=("-C=${INPUT_FOLDER:-.}" build --format github)
  [[ -z ${INPUT_OUTPUT:-} ]] || arguments+=("--output=$INPUT_OUTPUT")
  [[ -z ${INPUT_URL:-} ]] || arguments+=("--url=$INPUT_URL")
  if is_on check "${INPUT_CHECK:-}"; then arguments+=(--check); fi
  if is_on strict "${INPUT_STRICT:-}"; then arguments+=(--strict); fi
  ATOMGEN_SIGN_KEY="${INPUT_SIGN_KEY:-${ATOMGEN_SIGN_KEY:-}}" "$atomgen" "${arguments[@]}"
  [[ -z ${INPUT_LIVE_FEED:-} ]] || compare_with_live_feed
}

case "${1:-}" in
  key) key ;;
  compile) compile ;;
  run) run ;;
  *) fail "step.sh takes key, compile or run" ;;
esac
