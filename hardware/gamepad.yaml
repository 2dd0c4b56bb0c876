format: 1
about: Any gamepad that follows Linux's standard layout. Up is the high end of a stick.
unconfirmed:
  - Not tried on a real gamepad.
  - Some pads swap north and west, or put the right stick on the triggers' axes.
protocol: hid
gamepad: on

elements:
  south: btn_south
  east: btn_east
  north: btn_north
  west: btn_west
  l1: btn_tl
  r1: btn_tr
  l2: btn_tl2
  r2: btn_tr2
  select: btn_select
  start: btn_start
  home: btn_mode
  left-push: btn_thumbl
  right-push: btn_thumbr
  left-x: abs_x
  left-y: { from: abs_y, invert: on }
  right-x: abs_rx
  right-y: { from: abs_ry, invert: on }
  left-trigger: [abs_z, abs_brake]
  right-trigger: [abs_rz, abs_gas]
  up: { from: [btn_dpad_up, abs_hat0y], at: min }
  down: { from: [btn_dpad_down, abs_hat0y], at: max }
  left: { from: [btn_dpad_left, abs_hat0x], at: min }
  right: { from: [btn_dpad_right, abs_hat0x], at: max }
