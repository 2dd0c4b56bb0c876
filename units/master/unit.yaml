format: 1
about: The end of every chain. Sets the level, and lets no over, NaN or infinity out.
parameters:
  gain: { range: [-96, 12], default: 0, measure: dB, about: Output level. The lowest is silence. }
  mute: { choices: [off, on], about: Silences the output. }
