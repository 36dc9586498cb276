# shellcheck shell=bash
# Shared by the scripts in this folder, which source it. It changes to the top of the source tree.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# Debian's Python packages are seen only by Debian's own interpreter.
# shellcheck disable=SC2034
python=/usr/bin/python3

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "This needs root, and sudo is missing. Run as root: $*" >&2
        return 1
    fi
}

# Installs packages without starting or enabling the services that come with them.
install_quietly() (
    local policy=/usr/sbin/policy-rc.d enabled=/etc/systemd/system/multi-user.target.wants before output unit
    before=$(ls "$enabled" 2>/dev/null || true)
    if [ ! -e "$policy" ]; then
        trap 'as_root rm -f "$policy"' EXIT
        printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$policy"
    fi
    as_root apt-get update -qq
    if ! output=$(as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=600 "$@" 2>&1); then
        tail -n 30 <<<"$output" >&2
        return 1
    fi
    for unit in "$enabled"/{mosquitto,prometheus,collectd}.service; do
        if [ -L "$unit" ] && ! grep -qxF "${unit##*/}" <<<"$before"; then
            as_root systemctl --quiet disable "${unit##*/}"
        fi
    done
)

# require LIST...: installs what is missing of the packages in scripts/packages/LIST.
require() {
    local list package missing=()
    for list in "$@"; do
        while read -r package; do
            if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
                missing+=("$package")
            fi
        done <"scripts/packages/$list"
    done
    if [ "${#missing[@]}" -gt 0 ]; then
        echo "Installing missing Debian packages: ${missing[*]}"
        install_quietly "${missing[@]}"
    fi
}

# build FOLDER [MESON OPTION...]: shows the tools' output only if they fail.
build() {
    local folder=$1 output
    shift
    echo "Building in $folder"
    if ! output=$({ [ -f "$folder/build.ninja" ] || meson setup "$folder" "$@"; } 2>&1 && ninja -C "$folder" 2>&1); then
        echo "$output" >&2
        return 1
    fi
}
