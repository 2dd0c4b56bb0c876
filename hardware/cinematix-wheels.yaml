format: 1
about: Cinematix wheels. Sixteen wheels of 10 bits each, packed into note-on messages.
unconfirmed:
  - Written from Modality's description; not tried on the device.

elements:
  wheel{n}:
    packed: note-on
    index: { byte: 1, bits: 0..3 }
    value:
      - { byte: 2, bits: 0..6 }
      - { byte: 1, bits: 4..6 }
