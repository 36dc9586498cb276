# shellcheck shell=bash
# What the scripts in this folder share. Each case builds on those before it, so the first failure ends the run.

set -Eeuo pipefail
trap 'echo "${BASH_SOURCE[0]}:$LINENO: failed: $BASH_COMMAND" >&2' ERR

# run_cases NAME CASE...: calls `explain_failure` if one fails.
run_cases() {
    suite=$1 passed=0
    shift
    trap 'explain_failure; echo "$suite: $passed passed, 1 failed"' EXIT
    for case in "$@"; do
        "$case"
        echo "ok: ${case//_/ }"
        passed=$((passed + 1))
    done
    trap - EXIT
    echo "$suite: $passed passed, 0 failed"
}

# Unlike `!`, this ends the run.
fails() {
    if "$@" >/dev/null 2>&1; then
        echo "should have failed: $*" >&2
        return 1
    fi
}

# prints PATTERN COMMAND...: whether its output matches the glob, whatever its exit status.
prints() {
    local pattern=$1 output
    shift
    output=$("$@" 2>&1 || true)
    # shellcheck disable=SC2053
    [[ $output == $pattern ]] || {
        printf '%s\nshould print: %s\nbut printed: %s\n' "$*" "$pattern" "$output" >&2
        return 1
    }
}

eventually() {
    local deadline=$((SECONDS + 90))
    while ((SECONDS < deadline)); do
        "$@" >/dev/null 2>&1 && return
        sleep 0.3
    done
    "$@"
}
