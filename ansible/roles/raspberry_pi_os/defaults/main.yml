---
raspberry_pi_os_boot: /boot/firmware
