format: 1
about: Akai MIDImix. Knobs count along the top row, then the middle, then the bottom.
unconfirmed:
  - Not tried on the device.
  - Sources light an LED with velocity 127 or 1; this sends 127.
  - The top two rows of knobs come from one source.
match: MIDI Mix
channel: 1

elements:
  knob{n}:
    cc:
      [
        16,
        20,
        24,
        28,
        46,
        50,
        54,
        58,
        17,
        21,
        25,
        29,
        47,
        51,
        55,
        59,
        18,
        22,
        26,
        30,
        48,
        52,
        56,
        60,
      ]
  fader{n}: { cc: [19, 23, 27, 31, 49, 53, 57, 61] }
  master: { cc: 62 }
  # The mute buttons send solo1 to solo8 while SOLO is held.
  mute{n}: { note: [1, 4, 7, 10, 13, 16, 19, 22], feedback: on }
  solo{n}: { note: [2, 5, 8, 11, 14, 17, 20, 23], feedback: on }
  arm{n}: { note: [3, 6, 9, 12, 15, 18, 21, 24], feedback: on }
  bank-left: { note: 25, feedback: on }
  bank-right: { note: 26, feedback: on }
  solo: { note: 27 }
