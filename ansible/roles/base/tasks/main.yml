---
- name: Install the packages
  ansible.builtin.apt:
    name: '{{ base_packages }}'
    install_recommends: false
    update_cache: true
  when: base_packages is not subset(system.packages)

- name: Make the groups of the header's pins and bus
  ansible.builtin.group:
    name: '{{ item }}'
    system: true
  loop: [gpio, i2c]

# A system user, since logind clears a login user's shared memory, and JACK's with it.
- name: Make the box's user
  ansible.builtin.user:
    name: tapehall
    system: true
    home: /data/tapehall
    create_home: false
    shell: /usr/sbin/nologin
    groups: [audio, dialout, gpio, i2c, input]
