format: 1
about: TouchOSC mk1 with its Simple layout. It is answered on port 9000.
unconfirmed:
  - Not tried with the app; the vendor's layout file was not at hand.
  - The order of the two axes, and which number of the grid is the row.
protocol: osc
reply: 9000

elements:
  fader{n}: { address: '/1/fader{n}', count: 5, feedback: on }
  toggle{n}:
    address: '/1/toggle{n}'
    banks: { page2: '/2/toggle{n}', page3: '/3/toggle{n}', page4: '/4/toggle{n}' }
    count: 4
    kind: switch
    feedback: on
  push{n}: { address: '/2/push{n}', count: 16, kind: button, feedback: on }
  x: { address: /3/xy, feedback: on }
  y: { address: /3/xy, argument: 2, feedback: on }
  grid{n}:
    address: '/4/multitoggle/1/{n}'
    banks:
      row2: '/4/multitoggle/2/{n}'
      row3: '/4/multitoggle/3/{n}'
      row4: '/4/multitoggle/4/{n}'
      row5: '/4/multitoggle/5/{n}'
      row6: '/4/multitoggle/6/{n}'
      row7: '/4/multitoggle/7/{n}'
      row8: '/4/multitoggle/8/{n}'
    count: 8
    kind: switch
    feedback: on
  tilt-x: { <<: &tilt { address: /accxyz, input: [-3, 3] } }
  tilt-y: { <<: *tilt, argument: 2 }
  tilt-z: { <<: *tilt, argument: 3 }
