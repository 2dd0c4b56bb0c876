# shellcheck shell=sh disable=SC2034 # the scripts that read this use its names
# Places, and ways to change them that a power cut cannot leave half done.
umask 022
# Tests name a folder that stands for the whole system.
root=${TAPEHALL_ROOT:-}
top=$root/opt/tapehall
trial=$top/trial
boot=/boot/firmware
hardware=$boot/tapehall-hardware.txt
lock=$root/run/tapehall-update.lock
guard_unit=/etc/systemd/system/tapehall-guard.service
guard_link=/etc/systemd/system/sysinit.target.wants/tapehall-guard.service
players='tapehall.service tapehall-scsynth.service tapehall-jack.service'
# What the trial's folder holds and means. A guard serves only an update of its own format.
trial_format=1
# The exit status with which a trial asks to go on after a boot.
wants_boot=75

is_image() { [ -e "$root/etc/tapehall-image" ]; }
# Not so while the image is being built.
is_booted() { [ -d "$root/run/systemd/system" ]; }
is_stopping() { [ "$(systemctl is-system-running)" = stopping ]; }
exists() { [ -e "$1" ] || [ -L "$1" ]; }

# Takes rw or ro. Only the image keeps its partitions read-only.
remount() {
  if is_image && is_booted; then mount -o "remount,$1" "$2"; fi
}
unprotect() { remount rw / && remount rw "$boot"; }
protect() {
  sync
  remount ro "$boot" || true
  remount ro / || true
}

# Prints a line for each file that a release puts outside its folder: the place, then the source.
files_of() {
  find "$1/deploy/box" ! -type d -printf '/%P %p\n'
  # Raspberry Pi OS has overlays of its own, and is told from the image by lacking ours.
  if is_image; then
    find "$1/deploy/image" ! -type d -printf '/%P %p\n'
    find "$1/deploy/overlays" -name '*.dtbo' -printf "$boot/overlays/%f %p\n"
  fi
}

is_in_place() {
  if [ -L "$1" ] || [ -L "$root$2" ]; then
    [ "$(readlink "$1")" = "$(readlink "$root$2")" ]
  elif [ "${2#"$boot"/}" != "$2" ]; then
    # FAT keeps no modes.
    cmp -s "$1" "$root$2"
  elif [ -x "$1" ]; then
    [ -x "$root$2" ] && cmp -s "$1" "$root$2"
  else
    [ ! -x "$root$2" ] && cmp -s "$1" "$root$2"
  fi
}

put() {
  mkdir -p "$root${2%/*}" && rm -f "$root$2.new" && cp -P "$1" "$root$2.new" &&
    sync -f "$root${2%/*}" && mv -T "$root$2.new" "$root$2"
}

make_current() {
  ln -sfn "$1" "$top/next" && sync -f "$top" && mv -T "$top/next" "$top/current" && sync -f "$top"
}

# It loses its name first, or half a release could be taken for a whole one.
discard() {
  rm -rf "$top/discarded" && mv -T "$1" "$top/discarded" && sync -f "$top" && rm -rf "$top/discarded"
}

reload_system() {
  systemctl daemon-reload
  systemd-tmpfiles --create tapehall.conf || true
}
