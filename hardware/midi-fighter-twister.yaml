format: 1
about: DJ TechTools Midi Fighter Twister, as it leaves the factory. Later banks start with "bank2.".
unconfirmed:
  - Not tried on the device.
  - Banks 2 to 4, the side buttons and the shifted knobs come from one source.
  - Only the first four banks of the 8-bank firmware are named.
match: Midi Fighter Twister

warnings:
  - for:
      [side2, side5, bank2.side2, bank2.side5, bank3.side2, bank3.side5, bank4.side2, bank4.side5]
    say: As it leaves the factory, this button only changes the bank. Map bank1 to bank4, or set it
      to "CC Hold" in the Midi Fighter Utility.

elements:
  knob{n}:
    {
      cc: 0..15,
      channel: 1,
      <<: &grid { banks: { bank2: 16, bank3: 32, bank4: 48 }, feedback: on },
    }
  # 0 and 127 are the two colours that the user has stored.
  push{n}: { cc: 0..15, channel: 2, kind: button, <<: *grid, feedback: { values: [0, 127] } }
  shifted{n}: { cc: 0..15, channel: 5, <<: *grid }
  side{n}: { cc: 8..13, channel: 4, kind: button, banks: { bank2: 6, bank3: 12, bank4: 18 } }
  bank{n}: { cc: 0..3, channel: 4, kind: button }
