# An FCB1010 driving SooperLooper. The box makes no sound of its own, and needs no SuperCollider.
format: 1
audio: none

devices:
  foot: { profile: behringer-fcb1010, serial: /dev/ttyAMA0 }
  looper: { osc: { send: 127.0.0.1:9951 } }

# Loop -3 is whichever is selected.
mappings:
  - { from: foot.switch1, to: looper./sl/-3/hit, args: [record] }
  - { from: foot.switch2, to: looper./sl/-3/hit, args: [overdub] }
  - { from: foot.switch3, to: looper./sl/-3/hit, args: [multiply] }
  - { from: foot.switch4, to: looper./sl/-3/hit, args: [reverse] }
  - { from: foot.switch5, to: looper./sl/-3/hit, args: [mute] }
  - { from: foot.switch6, to: looper./sl/-3/hit, args: [undo] }
  - { from: foot.switch7, to: looper./sl/-3/hit, args: [redo] }
  - { from: foot.switch10, to: looper./set, args: [selected_loop_num, $value], values: [0, 1] }
  - { from: foot.pedal-a, to: looper./sl/-3/set, args: [feedback, $value] }
  - { from: foot.pedal-b, to: looper./sl/-3/set, args: [wet, $value] }
