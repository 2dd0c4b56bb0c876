format: 1
about: A front panel to build, with four push encoders, footswitches, a pedal input and an OLED.
unconfirmed:
  - It has not been built. Its drivers are tested against models of the chips.
protocol: panel
sound: fe-pi-audio
midi: on

chips:
  oled: { chip: ssd1306, address: 0x3c }
  adc: { chip: ads1115, address: 0x48 }

elements:
  knob{n}: { encoder: [[17, 27], [23, 24], [10, 9], [5, 6]] }
  push{n}: { button: [22, 25, 11, 13] }
  previous: { button: 8 }
  next: { button: 7 }
  foot{n}: { button: [12, 16] }
  pedal: { pot: adc.0 }
  status: { led: 26 }
