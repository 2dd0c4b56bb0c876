# A tape modem, slowed down until it is a melody, in a large hall. It needs nothing plugged in.
format: 1

devices:
  tablet: { osc: { listen: 7777 } } # write 0.0.0.0:7777 to let a phone or tablet in

chain:
  modem: { unit: kcs, baud: 5, zero: 220 Hz, one: 330 Hz, level: 20%, loop: on, send: TAPEHALL }
  hall: { unit: barr, decay: 6 s, mix: 45% }

mappings:
  - { from: tablet./1/fader5, to: master.gain, range: [-60 dB, 0 dB] }
  - { from: tablet./2/push1, to: page.next }

pages:
  space:
    - { from: tablet./1/fader1, to: hall.mix }
    - { from: tablet./1/fader2, to: hall.decay, range: [1 s, 30 s] }
    - { from: tablet./1/fader3, to: hall.damping }
    - { from: tablet./1/toggle1, to: hall.freeze }
  tape:
    - { from: tablet./1/fader1, to: modem.baud, range: [2, 300] }
    - { from: tablet./1/fader2, to: modem.zero, range: [110 Hz, 1200 Hz] }
    - { from: tablet./1/fader3, to: modem.one, range: [165 Hz, 2400 Hz] }
    - { from: tablet./1/toggle1, to: modem.wave }
