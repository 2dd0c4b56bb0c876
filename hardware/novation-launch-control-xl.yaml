format: 1
about: Novation Launch Control XL, before the XL 3. Knobs count along send A, send B, then pan.
unconfirmed:
  - Not tried on the device.
  - The LED numbers and colours come from one source, and light in factory template 1 only.
match: Launch Control XL
except: [HUI, MIDI 2] # its second port, as newer and older kernels name it

# Selects factory template 1, which leaves the user's own templates as they are.
init: F0 00 20 29 02 11 77 08 F7

elements:
  knob{n}:
    cc: [13..20, 29..36, 49..56]
    # Off, dim green, green, amber, red.
    feedback:
      sysex: &led F0 00 20 29 02 11 78 08 $index $value F7
      index: 0..23
      values: [12, 28, 60, 47, 15]
  fader{n}: { cc: 77..84 }
  focus{n}:
    {
      note: [41..44, 57..60],
      feedback: { index: 24..31, <<: &green { sysex: *led, values: [12, 60] } },
    }
  control{n}: { note: [73..76, 89..92], feedback: { index: 32..39, <<: *green } }
  device: { note: 105, feedback: { index: 40, <<: &yellow { sysex: *led, values: [12, 63] } } }
  mute: { note: 106, feedback: { index: 41, <<: *yellow } }
  solo: { note: 107, feedback: { index: 42, <<: *yellow } }
  arm: { note: 108, feedback: { index: 43, <<: *yellow } }
  up: { cc: 104, kind: button, feedback: { index: 44, <<: &red { sysex: *led, values: [12, 15] } } }
  down: { cc: 105, kind: button, feedback: { index: 45, <<: *red } }
  left: { cc: 106, kind: button, feedback: { index: 46, <<: *red } }
  right: { cc: 107, kind: button, feedback: { index: 47, <<: *red } }
