---
- name: Fingerprint the release
  ansible.builtin.stat:
    path: '{{ release_archive }}'
  delegate_to: localhost
  become: false
  vars:
    # Through a tunnel, the box itself would be taken for localhost.
    ansible_connection: local
  register: release_file

- name: Make sure that there is one
  ansible.builtin.assert:
    that: release_file.stat.exists
    fail_msg: There is no {{ release_archive }}. Make it with "npm run release".
    quiet: true

- name: Name its folder
  ansible.builtin.set_fact:
    release_folder: /opt/tapehall/releases/{{ release_file.stat.checksum[:12] }}

- name: See whether the box has it
  ansible.builtin.stat:
    path: '{{ release_folder }}'
  register: release_present

# Under another name until it is whole, so that a power cut leaves no half release.
- name: Put it beside the old one
  when: not release_present.stat.exists
  block:
    - name: Send it
      ansible.builtin.copy:
        src: '{{ release_archive }}'
        dest: /tmp/tapehall-release.tar.gz
        mode: '0600'

    - name: Unpack it
      ansible.builtin.shell: | # noqa command-instead-of-module
        set -e
        rm -rf /opt/tapehall/incoming
        mkdir -p /opt/tapehall/incoming /opt/tapehall/releases
        tar -xzf /tmp/tapehall-release.tar.gz -C /opt/tapehall/incoming
        rm /tmp/tapehall-release.tar.gz
        sync -f /opt/tapehall
        mv /opt/tapehall/incoming {{ release_folder | quote }}
      args:
        creates: '{{ release_folder }}'

# Before the switch, which may restart the box.
- name: Start it at boot
  ansible.builtin.file:
    src: /etc/systemd/system/tapehall.service
    dest: /etc/systemd/system/multi-user.target.wants/tapehall.service
    state: link
    force: true
    follow: false

- name: See which release the box runs
  ansible.builtin.stat:
    path: /opt/tapehall/current
  register: release_before

- name: Put its files in place
  ansible.builtin.command: '{{ release_folder }}/deploy/bin/activate {{ release_patience }}'
  register: release_activation
  changed_when: "'changed' in release_activation.stdout"
  when: release_before.stat.lnk_target | default(release_folder) == release_folder

- name: Switch to it, or back if it does not get ready
  ansible.builtin.include_tasks: switch.yml
  when: release_before.stat.lnk_target | default(release_folder) != release_folder
