format: 1
about: Arturia BeatStep, as it leaves the factory, on any channel. Pads 1 to 8 are the top row.
unconfirmed:
  - Not tried on the device.
  - The message that lights a pad, and the pads' numbers in it, come from one source.
  - Play and stop are taken to be MIDI Machine Control for all devices.
match: Arturia BeatStep
except: BeatStep Pro

elements:
  knob{n}: { cc: [10, 74, 71, 76, 77, 93, 73, 75, 114, 18, 19, 16, 17, 91, 79, 72] }
  level: { cc: 7 }
  pad{n}:
    note: [44..51, 36..43]
    feedback:
      { sysex: F0 00 20 6B 7F 42 02 00 10 $index $value F7, index: 112..127, values: [0, 1] }
  play: { sysex: F0 7F 7F 06 02 F7 }
  stop: { sysex: F0 7F 7F 06 01 F7 }
