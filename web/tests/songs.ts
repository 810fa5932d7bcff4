// Small inputs for the tests.

const flute = "instrument 73 master 100 volume 100 pan 64";

/** Track 0 holds c for five minutes, which no test waits out, and then loops on d+. Track 1 holds f+ throughout. */
export const duet = `.reprise 1 ff7
.title "Duet"
.track 0
  tempo 120bpm ${flute} o6
  loop c1 repeat 150
late:
  d+1
  jump late
.track 1
  ${flute} o6
held:
  f+1
  jump held
`;

/** One track, which loops on `notes` unless they end it. */
export const solo = (title: string, notes: string) => `.reprise 1 ff7
.title "${title}"
.track 0
  tempo 120bpm ${flute} o6
again:
  ${notes}
  jump again
`;

export const short = `.reprise 1 ff7
.track 0
  tempo 240bpm reverb_depth 0x3000 reverb_on ${flute} o5
again:
  c4 e4 bend 24 2 g2
  jump again
.track 3
  instrument 33 master 90 volume 100 pan 30 o3
bass:
  c2 g2
  jump bass
`;

export const zelda = `.reprise 1 oot
.title "Mine"
.font 3
.sequence
  initchan 1  vol 100  tempo 120  ldchan 0, channel  delay 96  end
.channel
channel:
  noshort  instr 0  ldlayer 0, layer  delay 96  end
.layer
layer:
  notedvg c4, 96, 100, 0  end
`;

/** Format 0: a flute plays eight quarter notes of A5. */
export function midi(program = 73): Uint8Array {
  const notes = Array.from({ length: 8 }, () => [0, 0x90, 81, 100, 96, 0x80, 81, 0]).flat();
  const track = [0, 0xc0, program, ...notes, 0, 0xff, 0x2f, 0];
  const ascii = (text: string) => [...Buffer.from(text)];
  return Uint8Array.from([
    ...ascii("MThd"),
    0,
    0,
    0,
    6,
    0,
    0,
    0,
    1,
    0,
    96,
    ...ascii("MTrk"),
    0,
    0,
    0,
    track.length,
    ...track,
  ]);
}
