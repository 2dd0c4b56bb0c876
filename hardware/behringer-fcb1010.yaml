format: 1
about: Behringer FCB1010 over DIN. Switches count on through its ten banks. It takes no feedback.
unconfirmed:
  - Not tried on the device.
  - All of it comes from one source, which calls its values similar to the factory's.
channel: 1

elements:
  switch{n}: { program: 0..99 }
  pedal-a: { cc: 27 }
  pedal-b: { cc: 7 }
