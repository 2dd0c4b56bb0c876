---
- name: Check that the base system has its packages
  ansible.builtin.assert:
    that: image_packages is subset(system.packages)
    quiet: true

- name: Make the login
  ansible.builtin.user:
    name: '{{ image_user }}'
    home: /data/home/{{ image_user }}
    create_home: false
    shell: /bin/bash
    password: '*'
    groups: [adm, audio, input, systemd-journal, tapehall]

- name: Mark the system as the image, and set up the login
  ansible.builtin.copy:
    dest: '{{ item.dest }}'
    content: "{{ item.content }}\n"
    mode: '{{ item.mode | default("0644") }}'
  loop:
    - { dest: /etc/tapehall-image, content: The root is read-only; data is in /data. }
    - { dest: /etc/tmpfiles.d/home.conf, content: 'd /data/home/{{ image_user }} 0750 {{ image_user }} {{ image_user }}' }
    - { dest: /etc/sudoers.d/tapehall, content: '{{ image_user }} ALL=(ALL) NOPASSWD: ALL', mode: '0440' }
  loop_control:
    label: '{{ item.dest }}'
