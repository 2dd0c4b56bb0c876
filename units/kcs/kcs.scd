// Plays the bits that the box writes to `tape`, a ring of 16-bit words. The buffer's last cell
// holds the play position in bits, where the box can read it. Positions are whole numbers below
// 2^24, which floats hold exactly.
SynthDef(\kcs, { |in, out, baud = 300, zero = 1200, one = 2400, wave = 0, level = 0.25, loop = 0,
		idle = 0, tape = 0, end = 0, loopStart = 0, bypass = 0|
	var cell = BufFrames.ir(tape) - 1;
	var tick = Impulse.ar(baud);
	var stored = { Dbufrd(tape, cell) };
	// Demand-rate, so that the position is read and written back within one sample.
	var atEnd = { (stored.() - end).abs < 0.5 };
	var next = { Dswitch1([stored.(), loopStart], atEnd.() * loop) };
	var hasBit = { (next.() - end).abs > 0.5 };
	var advance = Dbufwr((next.() + hasBit.()) % (cell * 16), tape, cell);
	var position, sending, word, bit, frequency, started, phase, sine, tone, gate;
	#position, sending = Demand.ar(tick, 0, [next.(), hasBit.(), advance]);

	// Shifts, because scsynth's division is not exact.
	word = Index.ar(tape, position >> 4);
	bit = ((word >> (position & 15)) & 1).max(1 - sending);
	frequency = Select.ar(bit, K2A.ar(Lag.kr([zero, one], 0.02)));

	// Each message starts on a zero crossing, and so does each bit at the standard rates.
	started = sending * (1 - idle);
	phase = Phasor.ar(started, frequency * SampleDur.ir);
	sine = (phase * 2pi).sin;
	// A square with edges two samples wide aliases far less than a bare one.
	tone = LinXFade2.ar(sine, (sine * (SampleRate.ir / (2pi * frequency)).max(1)).clip2(1),
		Lag.kr(wave, 0.02) * 2 - 1);
	gate = Slew.ar(sending.max(K2A.ar(idle)), 500, 500);
	Out.ar(out, In.ar(in, 2) + (tone * gate * Lag2.kr(level * (1 - bypass), 0.02)));
})
