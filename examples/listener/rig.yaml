# It needs no controls. The hall steps back while you play, and swells in the gaps; a tape modem
# hums along on the last note that it heard.
format: 1

chain:
  ear: { unit: loudness }
  note: { unit: pitch, rate: 0 }
  hit: { unit: onset }
  hum: { unit: kcs, baud: 4, zero: 110 Hz, one: 220 Hz, level: 6%, loop: on, send: LISTEN }
  hall: { unit: barr, decay: 9 s }

mappings:
  - { from: ear.value, to: hall.mix, range: [70%, 10%], takeover: jump }
  - { from: hit.value, to: note.report }
  - { from: note.value, to: hum.one, range: [40 Hz, 4000 Hz], takeover: jump }
