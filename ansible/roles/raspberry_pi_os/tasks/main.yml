---
- name: Let the login use the box
  ansible.builtin.user:
    name: '{{ system.login }}'
    groups: [tapehall, audio]
    append: true

- name: Add the settings file, if there is none
  ansible.builtin.copy: # noqa risky-file-permissions
    dest: '{{ raspberry_pi_os_boot }}/tapehall.txt'
    content: "{{ lookup('file', playbook_dir + '/../deploy/tapehall.txt') | replace('\nhostname', '\n# hostname') }}\n"
    force: false

- name: Have the firmware read the hardware settings
  ansible.builtin.blockinfile:
    path: '{{ raspberry_pi_os_boot }}/config.txt'
    marker: '# {mark} Tapehall'
    block: |
      [all]
      include tapehall-hardware.txt
  register: raspberry_pi_os_config

- name: Take the console off the UART
  ansible.builtin.replace:
    path: '{{ raspberry_pi_os_boot }}/cmdline.txt'
    regexp: 'console=(serial0|ttyAMA0|ttyS0),\d+ ?'
    replace: ''
  register: raspberry_pi_os_cmdline

- name: Keep logins and Bluetooth off the UART, and the governor at full speed
  ansible.builtin.file:
    src: /dev/null
    dest: /etc/systemd/system/{{ item }}.service
    state: link
  loop: [serial-getty@ttyAMA0, hciuart, raspi-config]
  register: raspberry_pi_os_masks

# On the box, so that a run that breaks off leaves the restart to the next.
- name: Note that these need a restart # noqa no-handler
  ansible.builtin.file:
    path: /run/tapehall-needs-boot
    state: touch
    mode: '0644'
  when: raspberry_pi_os_config is changed or raspberry_pi_os_cmdline is changed or raspberry_pi_os_masks is changed
