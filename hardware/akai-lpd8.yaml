format: 1
about: Akai LPD8, first model, on program 1. Pads 1 to 4 are the bottom row.
unconfirmed:
  - Not tried on the device.
  - One source has the knobs on CC 101 to 108, which looks like a custom setup.
  - The pads' lights come from one source.
  - In CC mode the pads clash with the knobs, so use PAD or PROG CHNG.
match: LPD8
except: [LPD8 mk2, LPD8 Wireless]
channel: 1

elements:
  knob{n}: { cc: 1..8 }
  pad{n}: { note: 36..43, feedback: on }
  switch{n}: { program: 0..7 }
