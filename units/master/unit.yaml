format: 1
about: The end of every chain. Sets the level, and lets no over, NaN or infinity out.
parameters:
  gain: { range: [-96, 12], default: 0, measure: dB, about: Output level. The lowest is silence. }
  mute: { choices: [off, on], about: Silences the output. }
  pause: { choices: [off, on], about: Fades out and then holds the whole chain still. }
  fade:
    range: [0.01, 30]
    default: 1
    measure: s
    curve: exponential
    about: The time that a pause takes.
