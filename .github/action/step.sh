#!/usr/bin/env bash
# The steps of action.yml. Inputs arrive in the environment, so none is ever read as shell code.
set -euo pipefail

installed="$RUNNER_TEMP/atomgen"
atomgen="$installed/bin/atomgen"

fail() {
  echo "::error title=atomgen::$1"
  exit 1
}

warn() {
  echo "::warning title=atomgen::$1"
}

# Whether the input named $1, whose value is $2, is on.
is_on() {
  case "$2" in
    true | True | TRUE) return 0 ;;
    false | False | FALSE | "") return 1 ;;
    *) fail "the input $1 must be true or false" ;;
  esac
}

# Saves the address $1 in the file $2, and prints the HTTP status.
get() {
  curl --silent --location --compressed --proto '=http,https' --max-time 120 --retry 2 \
    --output "$2" --write-out '%{http_code}' --url "$1"
}

# The target that this runner's binary is built for.
target() {
  case "$RUNNER_OS-$RUNNER_ARCH" in
    Linux-X64) echo x86_64-unknown-linux-gnu ;;
    Linux-ARM64) echo aarch64-unknown-linux-gnu ;;
    macOS-X64) echo x86_64-apple-darwin ;;
    macOS-ARM64) echo aarch64-apple-darwin ;;
    Windows-*) echo x86_64-pc-windows-msvc ;;
    *) return 1 ;;
  esac
}

# The address of the files of this action's release. A branch has none.
# The runner keeps an action in _actions/OWNER/REPOSITORY/REF. `github.action_ref` would name
# the outer action where one uses another.
release() {
  local path=${GITHUB_ACTION_PATH//\\//}
  [[ $path =~ /_actions/([^/]+/[^/]+)/([^/]+)/?$ ]] || return 1
  local repository="$GITHUB_SERVER_URL/${BASH_REMATCH[1]}" ref=${BASH_REMATCH[2]}
  if [[ $ref =~ ^[0-9a-f]{40}$ ]]; then
    ref=$(GIT_TERMINAL_PROMPT=0 git ls-remote --tags "$repository" |
      sed -n "s|^${ref}[[:space:]]*refs/tags/\(v[^^]*\).*|\1|p" | tail -n 1)
  fi
  [[ $ref == v* ]] && echo "$repository/releases/download/$ref"
}

sha256() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

# Installs the binary of this action's release, or else says that it must be compiled.
download() {
  local files name archive="$RUNNER_TEMP/atomgen.tar.gz" sums="$RUNNER_TEMP/atomgen.sums"
  if files=$(release) && name="atomgen-$(target).tar.gz" &&
    [[ $(get "$files/$name" "$archive") == 200 ]]; then
    [[ $(get "$files/SHA256SUMS" "$sums") == 200 ]] ||
      fail "the release's checksums could not be downloaded"
    grep --quiet --line-regexp --fixed-strings "$(sha256 <"$archive")  $name" "$sums" ||
      fail "$name does not have the checksum that its release gives"
    mkdir -p "$installed/bin"
    (cd "$installed/bin" && tar -xzf -) <"$archive"
    return
  fi
  echo "atomgen: no released binary was found for this version and runner, so it is compiled"
  cd "$GITHUB_ACTION_PATH"
  # The cache's key changes with everything that the binary is made from.
  local digest
  digest=$(find Cargo.toml Cargo.lock src templates -type f | LC_ALL=C sort | xargs cat | sha256)
  printf 'compile=true\nkey=%s\n' "$digest" >>"$GITHUB_OUTPUT"
}

compile() {
  if [[ ! -x $atomgen ]]; then
    # From the action's folder, so that the blog's own Rust settings play no part.
    cd "$GITHUB_ACTION_PATH"
    cargo install --locked --features crypto --path . --root "$installed"
  fi
}

# Whether the file $1 is a web page. Its first element decides, since a feed may hold HTML.
is_web_page() {
  local first
  first=$(LC_ALL=C grep --text --only-matching --ignore-case --extended-regexp --max-count 1 \
    '<(!doctype +html|[a-z][a-z0-9:]*)' "$1" | sed -n 1p | tr '[:upper:]' '[:lower:]') || return 1
  # JSON Feed's first angle bracket is in a post.
  [[ $(head -c 512 "$1" | LC_ALL=C tr -cd '{<') != '{'* ]] &&
    [[ $first == '<!doctype'* || $first =~ ^\<(html|head|meta|body|script|title)$ ]]
}

# What the build has given as the output $1.
output() {
  sed -n "s/^$1=//p" "$GITHUB_OUTPUT" | tail -n 1
}

# Fails if the file $2 would repeat posts of the feed at the address $1. Returns 1 if none is there.
compare() {
  local live="$RUNNER_TEMP/atomgen-live-feed.xml" status
  status=$(get "$1" "$live") ||
    fail "the live feed could not be downloaded (curl ended with $?), so a flood cannot be ruled out"
  case "$status" in
    200) ;;
    404 | 410) return 1 ;;
    *) fail "the live feed answered with HTTP $status, so a flood cannot be ruled out" ;;
  esac
  if is_web_page "$live"; then
    fail "the live feed's address gave a web page and no feed, as some hosts do for a file that \
is missing. Check the address, or turn the guard off until the feed has been published once"
  fi
  "$atomgen" diff --format github -- "$live" "$2" ||
    fail "the new feed must not replace the live one; the log says why"
}

# Whether the site at the address $1 is online, or had a lock before the newest commit.
has_published() {
  git -C "${INPUT_FOLDER:-.}" cat-file -e HEAD~:./atomgen.lock 2>/dev/null ||
    [[ $(get "$1/" "$RUNNER_TEMP/atomgen-home.html") == 200 ]]
}

guard() {
  local url path feed site=${INPUT_LIVE_SITE:-} given=${INPUT_LIVE_FEED:-}
  url=$(output url)
  feed=$(output subscribed-feed)
  path=$(output subscribed-url)
  path=${path#"$url"}
  if [[ $(head -c 512 -- "$feed") == *EncryptedData* ]]; then
    warn "the feed is encrypted, so the guard cannot compare it with the live one"
    return
  fi
  if [[ -z $given ]]; then
    site=${site:-$url}
    site=${site%/}
    if [[ ${site#*://}/ != "${url#*://}" ]]; then
      warn "the feed links to $url, which is not where the site is published. Unless that is \
meant, correct the address in the generator's configuration, or set url in atomgen.toml"
    fi
    compare "$site/$path" "$feed" && return
  else
    site=${given%/*}
    if [[ $given == */feed.atom ]]; then
      # Workflows have this path from before a switch moved the feed.
      compare "$given" "$(output feed)" && return
      [[ $path != feed.atom ]] && compare "$site/$path" "$feed" && return
    else
      compare "$given" "$feed" && return
    fi
  fi
  if has_published "$site"; then
    warn "the site has been published before, but no live feed was found for $path, so a flood \
cannot be ruled out. If it has a feed with subscribers, run atomgen adopt --built"
  else
    echo "atomgen: there is no live feed yet, so nobody can get a post again"
  fi
}

run() {
  cd "$GITHUB_WORKSPACE"
  local arguments=("-C=${INPUT_FOLDER:-.}" build --format github)
  [[ -z ${INPUT_BUILT:-} ]] || arguments+=("--built=$INPUT_BUILT")
  [[ -z ${INPUT_OUTPUT:-} ]] || arguments+=("--output=$INPUT_OUTPUT")
  [[ -z ${INPUT_URL:-} ]] || arguments+=("--url=$INPUT_URL")
  if is_on check "${INPUT_CHECK:-}"; then arguments+=(--check); fi
  if is_on strict "${INPUT_STRICT:-}"; then arguments+=(--strict); fi
  ATOMGEN_SIGN_KEY="${INPUT_SIGN_KEY:-${ATOMGEN_SIGN_KEY:-}}" "$atomgen" "${arguments[@]}"
  if is_on guard "${INPUT_GUARD:-}" || [[ -n ${INPUT_LIVE_SITE:-}${INPUT_LIVE_FEED:-} ]]; then guard; fi
}

case "${1:-}" in
  download) download ;;
  compile) compile ;;
  run) run ;;
  *) fail "step.sh takes download, compile or run" ;;
esac
