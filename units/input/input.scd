// The sound card's first two inputs. A single input goes to both sides.
// It also counts control blocks, for a clock that setting the time of day cannot move.
SynthDef(\input, { |out, mono = 0, clock = 11000|
	var count = NumInputBuses.ir;
	var sound = In.ar(NumOutputBuses.ir + [0, count > 1]) * (count > 0);
	Out.ar(out, sound + (sound.reverse * mono));
	ReplaceOut.kr(clock, [Phasor.kr(0, 1, 0, 2 ** 22), ControlRate.ir]);
})
