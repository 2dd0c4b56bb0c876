---
- name: Put it on trial
  ansible.builtin.import_tasks: await.yml
  vars:
    # A release from before there were trials is installed by the one that it replaces.
    release_command: >-
      cd {{ release_folder }} && { test -d deploy/update || ! test -d ../../current/deploy/update || cd ../../current; } &&
      deploy/bin/activate {{ release_patience }} {{ release_folder }} --no-wait

- name: Read the verdict
  ansible.builtin.shell: | # noqa command-instead-of-module
    [ "$(readlink /opt/tapehall/current)" = {{ release_folder | quote }} ] && exit
    timeout {{ release_patience }} sh -c 'until systemctl -q is-active tapehall.service; do sleep 1; done'
    cat /opt/tapehall/last-trial/verdict
    exit 1
  register: release_verdict
  changed_when: false
  failed_when: false

- name: Say why the box went back
  ansible.builtin.fail:
    msg: '{{ release_verdict.stdout_lines }}'
  when: release_verdict.rc | default(0) != 0
