---
- name: Make and update Tapehall boxes
  hosts: all
  become: '{{ not building_image }}'
  gather_facts: false
  vars:
    building_image: false
  tasks:
    - name: Get in as root
      block:
        - name: Look at the system
          ansible.builtin.shell: |
            set -o pipefail
            . /etc/os-release
            echo "architecture: $(dpkg --print-architecture)"
            echo "version: ${VERSION_ID:-99}"
            echo "login: '${SUDO_USER:-root}'"
            echo "is_image: $(test -e /etc/tapehall-image && echo true || echo false)"
            echo "is_updating: $(test -e /opt/tapehall/trial && echo true || echo false)"
            echo "has_mirror: $(grep -rqsE '^(deb |URIs:)' /etc/apt/sources.list* && echo true || echo false)"
            echo "packages: [$(dpkg-query -Wf '${db:Status-Status} ${Package}\n' | sed -n 's/^installed \(.*\)/"\1",/p' | tr -d '\n')]"
          args:
            executable: /bin/bash
          register: survey
          changed_when: false
          check_mode: false

      rescue:
        - name: Say what stands in the way
          ansible.builtin.fail:
            msg: "{{ advice if reason is search('(sudo|become) password') else reason }}"
          vars:
            reason: "{{ ansible_failed_result.msg | default('') }} {{ ansible_failed_result.stderr | default('') }}"
            advice: >-
              sudo on this box asks for a password, and got none or a wrong one.
              Run the playbook again with --ask-become-pass, and type the password that you log in with.

    - name: Remember it
      ansible.builtin.set_fact:
        system: '{{ survey.stdout | from_yaml }}'

    - name: Refuse a system that cannot run the box
      ansible.builtin.assert:
        that: system.architecture == 'arm64' and system.version | int >= 13
        fail_msg: Tapehall needs 64-bit Raspberry Pi OS or Debian, version 13 (trixie) or later.
        quiet: true

    - name: Let an earlier update end
      ansible.builtin.include_role:
        name: release
        tasks_from: await
      when: system.is_updating

    - name: Do without packages that the card cannot fetch
      when:
        - system.is_image and not building_image and not system.has_mirror
        - base_packages is not subset(system.packages)
      block:
        - name: Name them
          ansible.builtin.debug:
            msg: This card lacks {{ base_packages | difference(system.packages) | join(', ') }}. A newly flashed one has everything.

        - name: Ask only for those that it has
          ansible.builtin.set_fact:
            base_packages: '{{ base_packages | intersect(system.packages) }}'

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

        - name: Start Raspberry Pi OS as a box
          ansible.builtin.import_role:
            name: raspberry_pi_os
            tasks_from: start
          when: not building_image and not system.is_image

        - name: Make the card boot
          ansible.builtin.import_role:
            name: image
            tasks_from: boot
          when: building_image

      always:
        # A trial that is still going on does this itself.
        - name: Make the root read-only again
          ansible.builtin.command: # noqa command-instead-of-module
            cmd: mount -o remount,ro /
            creates: /opt/tapehall/trial
          changed_when: false
          when: system.is_image and not building_image
