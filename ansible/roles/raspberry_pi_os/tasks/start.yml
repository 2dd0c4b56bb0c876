---
- name: See whether a restart is due
  ansible.builtin.stat:
    path: /run/tapehall-needs-boot
  register: raspberry_pi_os_restart

- name: Restart, so that the firmware reads the hardware settings
  ansible.builtin.reboot:
    reboot_timeout: '{{ release_patience | int + 300 }}'
  when: raspberry_pi_os_restart.stat.exists

- name: Wait until the box plays
  ansible.builtin.command:
    cmd: /opt/tapehall/current/deploy/update/ready {{ release_patience }}
    removes: /opt/tapehall/current/deploy/update/ready
  register: raspberry_pi_os_silence
  changed_when: false

- name: Say why it is silent
  ansible.builtin.debug:
    msg: '{{ raspberry_pi_os_silence.stdout_lines }}'
  when: raspberry_pi_os_silence.stdout | default('') | length > 0
