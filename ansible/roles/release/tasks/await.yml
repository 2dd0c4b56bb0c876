---
# This is the one module that keeps asking through restarts and lost connections. Whether the box
# restarts is the trial's affair, so the uptime stands in for the boot's id: it always differs.
- name: Wait for the end of the trial
  ansible.builtin.reboot:
    reboot_command: /bin/sh -c {{ release_command | default('true') | quote }}
    boot_time_command: cat /proc/uptime
    test_command: >-
      test ! -e /opt/tapehall/trial && flock -n /run/tapehall-update.lock true &&
      test "$(systemctl is-system-running)" != stopping
    reboot_timeout: '{{ 6 * release_patience | int + 300 }}'
  changed_when: release_command is defined
