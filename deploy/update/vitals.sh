# shellcheck shell=sh disable=SC2154 # read after common.sh
# What works on a box, as lines of words. An update may lose none of them.
answer='an answer from the box'
sound='sound'

box_vitals() {
  systemctl -q is-active tapehall.service && status=$(tapehall status --json 2>/dev/null) || return 0
  echo "$answer"
  case $status in *'"audio":{"state":"running"'*) echo "$sound" ;; esac
}

# What the overlays give. Takes "all" or "in-use": a card that does not play may come and go.
hardware_vitals() {
  for card in /proc/asound/*; do
    if [ -L "$card" ] && { [ "$1" = all ] || grep -qs RUNNING "$card"/pcm*p/sub*/status; }; then
      echo "the sound card ${card##*/}"
    fi
  done
  if [ -e /dev/ttyAMA0 ]; then echo 'the UART'; fi
  # By its address, which unlike its number is the same on every board.
  for bus in /sys/bus/platform/devices/*804000.i2c/driver; do
    if [ -e "$bus" ]; then echo "the header's I2C bus"; fi
  done
}

# What the boot scripts give. Without a way in, no later update could mend the box.
image_vitals() {
  is_image || return 0
  if findmnt -no FSTYPE,FS-OPTIONS /data | grep -q '^ext4 *rw'; then
    echo 'the data partition'
    ssh-keygen -lf /data/ssh/ssh_host_ed25519_key 2>/dev/null | awk '{ print "the host key", $2 }'
  fi
  if systemctl -q is-active ssh.service; then echo 'the SSH server'; fi
  if [ -s /run/tapehall-settings/authorized_keys ]; then echo 'the SSH keys of tapehall.txt'; fi
  if [ -n "$(hostname -I)" ]; then echo 'a network address'; fi
}

vitals() {
  box_vitals
  hardware_vitals "$1"
  image_vitals
}

uptime_seconds() { cut -d. -f1 /proc/uptime; }

complain() {
  echo "$1"
  shift
  for unit; do journalctl -qb -u "$unit" -n 8 -o cat; done
}

# Says so if a boot script has failed, or one of the given services keeps ending.
has_broken() {
  for unit in tapehall-data.service tapehall-settings.service; do
    if systemctl -q is-failed "$unit"; then complain "$unit has failed." "$unit" && return; fi
  done
  for unit; do
    if [ "$(systemctl show -P NRestarts "$unit")" -ge 5 ]; then
      complain "$unit keeps ending." "$unit" && return
    fi
  done
  return 1
}

is_steady() {
  runs=$(systemctl show -P InvocationID "$@")
  sleep 5
  [ "$(systemctl show -P InvocationID "$@")" = "$runs" ]
}

# Usage: await PATIENCE VITALS SERVICE...
# Waits until the box has these vitals and these services stay up. Says why if it gives up.
await() {
  deadline=$(($(uptime_seconds) + $1))
  wanted=$2
  shift 2
  until has_broken "$@"; do
    missing=$(echo "$wanted" | grep -vxF "$(vitals all)" | paste -sd, | sed 's/,/, /g')
    if [ -z "$missing" ] && is_steady "$@"; then return; fi
    if [ "$(uptime_seconds)" -ge "$deadline" ]; then
      complain "Still missing: ${missing:-a steady run}." "$@"
      break
    fi
    sleep 2
  done
  return 1
}
