# What a release must play before it is kept on a box that has no sound card.
format: 1
audio: { card: Rehearsal, rate: 22050, period: 4096 } # nobody listens, so it may as well be light
chain:
  hall: { unit: barr }
