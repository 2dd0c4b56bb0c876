---
- name: Choose the services
  ansible.builtin.shell: | # noqa command-instead-of-module
    set -e
    mkdir -p /data
    systemctl enable tapehall-data.service systemd-networkd.service
    systemctl disable wpa_supplicant.service
    systemctl mask apt-daily.timer apt-daily-upgrade.timer dpkg-db-backup.timer e2scrub_all.timer \
      e2scrub_reap.service fstrim.timer sshd-keygen.service systemd-networkd-wait-online.service \
      serial-getty@ttyAMA0.service serial-getty@ttyAMA1.service
    ln -sf /run/systemd/resolve/stub-resolv.conf /etc/resolv.conf
  args:
    creates: /etc/systemd/system/apt-daily.timer

- name: Leave out the steps of a boot that have nothing to do on a card
  ansible.builtin.shell: | # noqa command-instead-of-module
    set -e
    systemctl mask systemd-journal-flush.service systemd-network-generator.service systemd-udev-load-credentials.service
    mkdir /etc/systemd/system-generators
    for name in gpt-auto hibernate-resume rc-local run ssh system-update sysv tpm2; do
      ln -s /dev/null "/etc/systemd/system-generators/systemd-$name-generator"
    done
  args:
    creates: /etc/systemd/system-generators

# They run only if they find the root writable, as it is while a failed update is taken back.
- name: Leave out the steps that would write to the root
  ansible.builtin.command: # noqa command-instead-of-module
    cmd: >-
      systemctl mask ldconfig.service systemd-hwdb-update.service systemd-journal-catalog-update.service
      systemd-machine-id-commit.service systemd-sysusers.service systemd-update-done.service
    creates: /etc/systemd/system/systemd-update-done.service

- name: Remove supernova's copies of the plugins, which scsynth would open only to turn down
  ansible.builtin.command: find /usr/lib/SuperCollider/plugins -name '*_supernova.so' -delete
  args:
    creates: /boot/firmware/config.txt

# Each keeps its name, so that the lists of modules stay true: modprobe goes by what a file holds.
- name: Unpack the modules that a boot loads, which a Pi takes longer to unpack than to read
  ansible.builtin.shell: |
    set -eo pipefail
    needed=$(modprobe -S "$(ls /usr/lib/modules)" --ignore-install --show-depends --all \
      $(grep -v '^#' /etc/initramfs-tools/modules) {{ image_boot_modules | join(' ') }})
    for file in $(echo "$needed" | awk '$1 == "insmod" { print $2 }' | sort -u); do
      zstd -dcf "$file" >/tmp/module
      cat /tmp/module >"$file"
    done
    rm /tmp/module
  args:
    executable: /bin/bash
    creates: /boot/firmware/config.txt

- name: Build the initramfs, which also fills the boot partition
  ansible.builtin.shell: update-initramfs -c -k "$(ls /usr/lib/modules)" && /etc/initramfs/post-update.d/z50-raspi-firmware
  environment:
    DEB_MAINT_PARAMS: configure
  args:
    creates: /boot/firmware/config.txt

- name: Add the overlays and the settings file
  ansible.builtin.shell: |
    set -e
    mkdir -p /boot/firmware/overlays
    cp /opt/tapehall/current/deploy/overlays/*.dtbo /boot/firmware/overlays/
    sed 's/$/\r/' /opt/tapehall/current/deploy/tapehall.txt >/boot/firmware/tapehall.txt
    tapehall system settings /boot/firmware /tmp/settings
    cp /tmp/settings/tapehall-hardware.txt /boot/firmware/
  args:
    creates: /boot/firmware/tapehall-hardware.txt
