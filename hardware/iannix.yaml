format: 1
about: IanniX 0.8 and 0.9, with its default messages. Put an object's own number in place of {id}.
unconfirmed:
  - Written from its source; not tried with the program.
protocol: osc
listen: 57120
reply: 1234
ids: [0, 65535]

# IanniX answers a goto with "stop", but really stops only for a goto to 0.
ignore:
  - after: [/iannix/goto, /transport/goto]
    unless: 0
    address: /transport
    when: { argument: 1, is: stop }

elements:
  # From 0.9 the second argument is the group's name, and the numbers come one place later.
  cursor{id}.x:
    - { address: /cursor, argument: 3, when: &new { argument: 2, is: text } }
    - { address: /cursor, argument: 2, when: &old { argument: 2, is: number } }
  cursor{id}.y:
    - { address: /cursor, argument: 4, when: *new }
    - { address: /cursor, argument: 3, when: *old }
  cursor{id}.z: { address: /cursor, argument: 5, when: *new }
  trigger{id}: { address: /trigger, kind: trigger }
  curve{id}.x: { address: /curve, argument: 3 }
  curve{id}.y: { address: /curve, argument: 4 }
  playing: { address: /transport, kind: switch, words: { play: 1, stop: 0 } }
  stopped: { address: /transport, kind: switch, words: { play: 0, stop: 1 } }
  play: { address: /transport, kind: trigger, when: { argument: 1, is: play }, send: /iannix/play }
  stop: { address: /transport, kind: trigger, when: { argument: 1, is: stop }, send: /iannix/stop }
  rewind:
    {
      address: /transport,
      kind: trigger,
      when: { argument: 1, is: fastrewind },
      send: /iannix/fastrewind,
    }
  speed: { send: /iannix/speed, input: [0, 2] }
