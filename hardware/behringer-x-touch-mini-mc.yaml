format: 1
about: Behringer X-Touch Mini in MC mode, where the knobs are endless and their rings follow.
unconfirmed:
  - Not tried on the device.
  - Sources send the mode switch on channel 1 or 11; this uses 1.
  - The lights and the layer buttons come from one source.
match: X-TOUCH MINI
channel: 1

init: B0 7F 01 # enters MC mode

elements:
  knob{n}: { cc: 16..23, encoder: sign-bit, feedback: { cc: 48..55, range: [33, 43] } }
  push{n}: { note: 32..39 }
  # Anything between off and on would blink.
  button{n}:
    { note: [89, 90, 40..45, 87, 88, 91, 92, 86, 93..95], feedback: &lit { values: [0, 127] } }
  layer-a: { note: 84, feedback: *lit }
  layer-b: { note: 85, feedback: *lit }
  fader: { message: bend, channel: 9, max: 16256 }
