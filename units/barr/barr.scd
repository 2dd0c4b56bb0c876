// Keith Barr's allpass loop. Diffusers feed a ring of four sections, each of them two allpasses,
// a delay, a one-pole low-pass and a gain. Left and right are summed from different taps.
// Control-rate arithmetic is a large part of the cost, so constants are folded by hand.
SynthDef(\barr, { |in, out, mix = 0.3, decay = 3, size = 0.6, damping = 7000, lowcut = 60,
	diffusion = 0.8, predelay = 0.01, modulation = 0.3, width = 1, freeze = 0|
	// Milliseconds at the default size, with no simple ratios between them.
	var diffuserTimes = [[0.93, 1.81, 2.99, 4.45, 7.59, 13.1], [0.82, 1.95, 2.5, 4.47, 10.21, 13.23]]
		/ 1000;
	var allpassTimes = [[11.3, 61.9], [13.9, 75.3], [29.1, 87.7], [23.3, 51.1]] / 1000;
	var delayTimes = [173.9, 111.3, 197.1, 138.7] / 1000;
	// Two sections are enough to keep the whole ring moving, and moving delays are dear.
	var wobbleRates = [0.53, nil, 0.79, nil];
	var smallest = 0.2, largest = 1.7;
	var coefficient = 0.6;
	var minus60 = 0.001.log;

	var taps = [];
	var dry = In.ar(in, 2);
	var smooth = { |value, time = 0.03| Lag2.kr(value, time) };
	var live = 1 - smooth.(freeze, 0.06);
	var scale = smooth.(size, 0.6).lincurve(0, 1, smallest, largest, 0.56, nil);
	// Delays rest on whole samples, where interpolation loses nothing.
	var scaled = { |time| (time * scale).round(SampleDur.ir) };
	// The natural logarithm of the gain over one second of the unscaled times.
	var loss = minus60 / smooth.(decay) * live * scale;

	// An allpass whose inner delay loses as much a second as the rest of the ring. Every mode then
	// decays at the same rate: the decay time is exact, and no note rings on. It is built as the
	// direct sound less a comb, and leaves a factor of `coefficient` for its section to apply.
	var allpass = { |sound, time|
		var feedback = loss * time + coefficient.log;
		var delay = scaled.(time);
		var comb = CombL.ar(sound, time * largest + 0.001, delay, delay * minus60 / feedback);
		var passed = comb * (feedback.exp * (1 - coefficient.pow(-2))) + sound;
		taps = taps.add(passed);
		passed
	};

	var poleAt = { |frequency| (frequency * (-2pi * SampleDur.ir)).exp };
	var pole = (poleAt.(smooth.(damping)) - poleAt.(20000)) * live;

	// Long decays pile up energy; taking half of that back keeps `mix` meaning the same.
	var drive = (1 - (loss * 1.5).exp).sqrt.sqrt * live;
	var delayed = DelayL.ar(dry, 1, smooth.(predelay.round(SampleDur.ir), 0.3));
	// SuperCollider's allpasses take a ringing time in place of a coefficient.
	var ringing = minus60 / (smooth.(diffusion) * 0.8 + 0.001).log;
	var diffused = (HPF.ar(delayed, smooth.(lowcut)) * drive).collect { |sound, side|
		diffuserTimes[side].inject(sound, { |signal, time|
			AllpassN.ar(signal, time, time, ringing * time)
		})
	};

	var ring = LocalIn.ar(4);
	var depth = smooth.(modulation * (1 - freeze) * 0.002, 0.3);
	var sections = 4.collect { |index|
		var before = ring.wrapAt(index - 1), feed = diffused.wrapAt(index);
		// The clip is far above any sound; it bounds what sweeping a frozen ring could pump in.
		var entering = if(index == 2) { before.clip2(8) - feed } { before + feed };
		var sound = allpassTimes[index].inject(entering, allpass);
		var time = delayTimes[index], room = time * largest + 0.005;
		// The ring's feedback is one block late by itself.
		var delay = scaled.(time) - ControlDur.ir;
		sound = if(wobbleRates[index].isNil) { DelayL.ar(sound, room, delay) } {
			DelayC.ar(sound, room, SinOsc.kr(wobbleRates[index], index) * depth + delay)
		};
		OnePole.ar(sound, pole) * (loss * time + coefficient.squared.log).exp
	};

	// Each side hears two opposite sections; more taps would make the spectrum less even.
	var left = taps[1] - taps[5];
	var right = taps[3] + taps[7];
	var wetness = smooth.(mix) * 0.5pi;
	var wetLevel = wetness.sin * 0.12;
	var middle = (left + right) * wetLevel;
	var side = (left - right) * (wetLevel * smooth.(width));
	LocalOut.ar(sections);
	Out.ar(out, dry * (0.5pi - wetness).sin + [middle + side, middle - side]);
})
