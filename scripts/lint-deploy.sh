#!/bin/sh
# Checks the playbook, the shell scripts and the systemd units.
set -eu
cd "$(dirname "$0")/.."

(cd ansible && ansible-playbook --syntax-check -i box, box.yml && ansible-lint --offline -q box.yml) </dev/null 2>&1
shellcheck .ci/run scripts/*.sh deploy/bin/* deploy/box/usr/local/bin/* deploy/box/etc/profile.d/*

# The units name programs at their places on a box, so they are checked in a root that has them.
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
cp -r deploy/box/. deploy/image/. "$root"
mkdir -p "$root/opt/tapehall/current" "$root/usr/lib/systemd" "$root/bin"
cp /bin/sh "$root/bin"
cp -r deploy "$root/opt/tapehall/current"
cp -r /lib/systemd/system "$root/usr/lib/systemd"
complaints=$(systemd-analyze verify --root="$root" --recursive-errors=no \
  tapehall.service tapehall-jack.service tapehall-scsynth.service tapehall-settings.service tapehall-data.service 2>&1 ||
  echo "systemd-analyze failed")
[ -z "$complaints" ] || {
  echo "$complaints"
  exit 1
}
