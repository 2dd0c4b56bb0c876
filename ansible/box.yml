---
- name: Make and update Tapehall boxes
  hosts: all
  become: '{{ not building_image }}'
  gather_facts: false
  vars:
    building_image: false
  tasks:
    - name: Look at the system
      ansible.builtin.shell: |
        set -o pipefail
        . /etc/os-release
        echo "architecture: $(dpkg --print-architecture)"
        echo "version: ${VERSION_ID:-99}"
        echo "is_image: $(test -e /etc/tapehall-image && echo true || echo false)"
        echo "packages: [$(dpkg-query -Wf '${db:Status-Status} ${Package}\n' | sed -n 's/^installed \(.*\)/"\1",/p' | tr -d '\n')]"
      args:
        executable: /bin/bash
      register: survey
      changed_when: false
      check_mode: false

    - name: Remember it
      ansible.builtin.set_fact:
        system: '{{ survey.stdout | from_yaml }}'

    - name: Refuse a system that cannot run the box
      ansible.builtin.assert:
        that: system.architecture == 'arm64' and system.version | int >= 13
        fail_msg: Tapehall needs 64-bit Raspberry Pi OS or Debian, version 13 (trixie) or later.
        quiet: true

    - name: Change the system
      block:
        - name: Let the root be written
          ansible.builtin.command: mount -o remount,rw / # noqa command-instead-of-module
          changed_when: false
          when: system.is_image and not building_image

        - name: Set up what any box needs
          ansible.builtin.import_role:
            name: base

        - name: Prepare the card's own system
          ansible.builtin.import_role:
            name: image
          when: building_image

        - name: Prepare Raspberry Pi OS
          ansible.builtin.import_role:
            name: raspberry_pi_os
          when: not building_image and not system.is_image

        - name: Install the release
          ansible.builtin.import_role:
            name: release

        - name: Make the card boot
          ansible.builtin.import_role:
            name: image
            tasks_from: boot
          when: building_image

      always:
        - name: Make the root read-only again
          ansible.builtin.command: mount -o remount,ro / # noqa command-instead-of-module
          changed_when: false
          when: system.is_image and not building_image
