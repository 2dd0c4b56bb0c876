#!/bin/sh
# Checks the playbook, the shell scripts and the systemd units.
set -eu
cd "$(dirname "$0")/.."

(cd ansible && ansible-playbook --syntax-check -i box, box.yml && ansible-lint --offline -q box.yml) </dev/null 2>&1
grep -rlE '^#(!/bin/(ba)?sh| shellcheck shell=)' .ci scripts deploy | xargs shellcheck

# The units name programs at their places on a box, so they are checked in a root that has them.
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
cp -r deploy/box/. deploy/image/. "$root"
mkdir -p "$root/opt/tapehall/current" "$root/opt/tapehall/trial" "$root/usr/lib/systemd" "$root/bin"
cp /bin/sh "$root/bin"
install -D /bin/sh "$root/usr/bin/python3"
cp -r deploy "$root/opt/tapehall/current"
cp -r deploy/update "$root/opt/tapehall/trial/guard"
cp deploy/update/*.service "$root/etc/systemd/system"
cp -r /lib/systemd/system "$root/usr/lib/systemd"
# A box's systemd knows this key, but Debian 12's does not.
sed -i /^LogFilterPatterns=/d "$root"/etc/systemd/system/*.service
complaints=$(find deploy -name 'tapehall*.service' -type f -printf '%f\n' |
  xargs systemd-analyze verify --root="$root" --recursive-errors=no 2>&1 ||
  echo "systemd-analyze failed")
[ -z "$complaints" ] || {
  echo "$complaints"
  exit 1
}
