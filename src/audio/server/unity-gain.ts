/** Playback controls that send an input straight to the output, or are no part of the way out. */
const SIDE_PATH =
  /mic|^line( in)?$|aux|^cd$|beep|tone|loopback|monitor|mix|bypass|boost|gain|bass|treble|iec958/i;
const MAIN_PATH = /^(master|pcm|digital|speaker|headphone|line ?out|capture)$/i;

/**
 * An SGTL5000 wakes muted and listening to its microphone, and some of its controls give no dB. Its
 * driver has set the line output to suit the supply, and more than that would clip.
 */
const SGTL5000 = [
  `sset 'Capture Mux' LINE_IN`,
  'sset Capture capture 0% cap',
  'sset PCM playback 100%',
  'sset Headphone playback 0dB on',
  'sset Lineout playback on',
];

/** The commands for `amixer --stdin` that open a card's way in and out, given `amixer scontents`. */
export function unityGainCommands(contents: string): string[] {
  if (/'Capture Mux'.*\n.*\n.*'MIC_IN' 'LINE_IN'/.test(contents)) return SGTL5000;
  return contents.split(/^Simple mixer control /m).flatMap((control) => {
    const [, name = '', index] = /^'([^']*)',(\d+)/.exec(control) ?? [];
    const abilities = /Capabilities: (.*)/.exec(control)?.[1]?.split(' ') ?? [];
    const side = (word: 'playback' | 'capture', on: string) => {
      const [hasVolume, hasSwitch] = ['volume', 'switch'].map((one) =>
        abilities.includes(word.charAt(0) + one),
      );
      const hasDecibels = new RegExp(`: .*${word} -?\\d+ \\[\\d+%\\] \\[\\S+dB\\]`, 'i').test(
        control,
      );
      const steps = [hasDecibels && '0dB', hasSwitch && (hasVolume || MAIN_PATH.test(name)) && on];
      return steps.flatMap((step) => (step ? `sset '${name}',${index ?? 0} ${word} ${step}` : []));
    };
    return [
      ...(SIDE_PATH.test(name) ? [] : side('playback', 'on')),
      ...(/loopback|monitor|mix/i.test(name) ? [] : side('capture', 'cap')),
    ];
  });
}
