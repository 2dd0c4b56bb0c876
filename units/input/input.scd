// The sound card's first two inputs. A single input goes to both sides.
SynthDef(\input, { |out|
	var count = NumInputBuses.ir;
	Out.ar(out, In.ar(NumOutputBuses.ir + [0, count > 1]) * (count > 0));
})
