# Cuts up whatever is played into it, with a short room beside the cuts. For a nanoKONTROL2.
format: 1
tempo: 132

devices:
  nano: { profile: korg-nanokontrol2 }

chain:
  cuts: { unit: cutter, density: 60%, subdivision: 16 }
  both:
    parallel:
      dry: {}
      room: { unit: barr, decay: 1/2, size: 25%, lowcut: 400 Hz, mix: 100% }
master: { gain: -4 dB }

mappings:
  - { from: nano.fader1, to: cuts.density }
  - { from: nano.fader2, to: cuts.roll }
  - { from: nano.knob1, to: cuts.seed }
  - { from: nano.knob2, to: room.decay, range: [300 ms, 8 s] }
  - { from: nano.solo1, to: cuts.subdivision, values: [8, 12, 16, 32] }
  - { from: nano.mute1, to: cuts.bypass }
  - { from: nano.mute2, to: room.freeze }
  - { from: nano.play, to: tempo.tap }
