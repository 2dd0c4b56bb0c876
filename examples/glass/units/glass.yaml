format: 1
about: Struck glass.
tail: release
parameters:
  amp: { range: [0, 0.5], measure: ratio, label: Level }
  bright: { range: [0, 6], label: Brightness }
  ratio: { range: [0.5, 8], step: 0.5, label: Ratio }
  release: { range: [0.05, 10], measure: s, curve: exponential, label: Release }
presets:
  bowl: { bright: 0.8, ratio: 2.5, release: 6 s }
  chime: { bright: 3, ratio: 3.5, release: 2 s }
  tine: { bright: 1.5, ratio: 1, release: 300 ms }
