# A reverb pedal on the reference panel.
format: 1

devices:
  front: { profile: reference-panel }
  din: { serial: /dev/ttyAMA0 }

chain:
  hall: { unit: barr }

mappings:
  - { from: front.previous, to: page.previous }
  - { from: front.next, to: page.next }
  - { from: front.foot1, to: hall.freeze }
  - { from: front.foot2, to: preset.next, glide: 1 s }
  - { from: front.foot2, to: box.panic, press: long }
  - { from: front.pedal, to: morph, range: [room, cathedral] }
  - { from: front.push3, to: preset.save, press: long }
  - { from: front.push4, to: box.learn, press: long }
  - { from: din.program, to: preset }

pages:
  space:
    - { from: front.knob1, to: hall.mix, fine: front.push1 }
    - { from: front.knob2, to: hall.decay, fine: front.push2 }
    - { from: front.knob3, to: hall.size }
    - { from: front.knob4, to: hall.predelay }
  tone:
    - { from: front.knob1, to: hall.damping }
    - { from: front.knob2, to: hall.lowcut }
    - { from: front.knob3, to: hall.modulation }
    - { from: front.knob4, to: master.gain, range: [-40 dB, 6 dB] }
