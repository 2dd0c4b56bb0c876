format: 1
about: Analyser of how like noise the sound is.
tail: 0
reports: { range: [0, 1], measure: ratio }
parameters:
  rate:
    range: [0, 100]
    default: 20
    measure: Hz
    curve: squared
    about: Reports a second. At 0 it waits to be asked.
actions:
  report: { about: Reports now. }
