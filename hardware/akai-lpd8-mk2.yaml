format: 1
about: Akai LPD8 mk2, on program 1. Pads 1 to 4 are the bottom row.
unconfirmed:
  - Not tried on the device. The numbers come from owners' dumps of its programs.
  - One source has the knobs on CC 1 to 8, against several for these.
  - The pads are not lit, and are taken to send their program changes on their own channel.
match: LPD8 mk2
channel: 10

elements:
  knob{n}: { cc: 70..77, channel: 1 }
  pad{n}: { note: 36..43 }
  cc-pad{n}: { cc: 12..19, kind: button }
  switch{n}: { program: 0..7 }
