format: 1
about: Korg nanoKONTROL2, in its factory scene.
unconfirmed:
  - Not tried on the device.
  - Sources differ on how to hand over the LEDs. This way changes one byte of the scene in memory,
    stores nothing, and assumes global channel 1.
match: nanoKONTROL2
channel: 1

# Asks for the scene, and sends it back with the LED mode set to external.
init: F0 42 40 00 01 13 00 1F 10 00 F7
amend: { dump: F0 42 40 00 01 13 00 7F 7F 02 03 05 40, byte: 16, value: 1 }

elements:
  fader{n}: { cc: 0..7 }
  knob{n}: { cc: 16..23 }
  solo{n}: { cc: 32..39, <<: &lit { kind: button, feedback: on } }
  mute{n}: { cc: 48..55, <<: *lit }
  arm{n}: { cc: 64..71, <<: *lit }
  play: { cc: 41, <<: *lit }
  stop: { cc: 42, <<: *lit }
  rewind: { cc: 43, <<: *lit }
  forward: { cc: 44, <<: *lit }
  record: { cc: 45, <<: *lit }
  cycle: { cc: 46, <<: *lit }
  track-left: { cc: 58, kind: button }
  track-right: { cc: 59, kind: button }
  marker-set: { cc: 60, kind: button }
  marker-left: { cc: 61, kind: button }
  marker-right: { cc: 62, kind: button }
