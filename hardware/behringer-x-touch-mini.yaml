format: 1
about: Behringer X-Touch Mini in standard mode. Layer B's elements start with "b.".
unconfirmed:
  - Not tried on the device.
  - Sources send the mode switch on channel 1 or 11; this uses 1.
  - The buttons' lights come from one source. The layers share them, and they show layer A.
  - Those lights need global channel 1, and one owner's came set to 12. The X-Touch Editor sets it.
  - A knob's own controller is reported to move its ring, and is taken to move its value too.
match: X-TOUCH MINI
channel: 11

init: B0 7F 00 # leaves MC mode

elements:
  # CC 9 to 16 on channel 1 would light the ring alone, and it would snap back at the next turn.
  knob{n}: { cc: 1..8, banks: { b: 10 }, feedback: on }
  push{n}: { note: 0..7, banks: { b: 24 } }
  button{n}: { note: 8..23, banks: { b: 24 }, feedback: { note: 0..15, channel: 1, range: [0, 1] } }
  fader: { cc: 9, banks: { b: 1 } }
