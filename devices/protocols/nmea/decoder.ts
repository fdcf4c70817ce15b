import { FrameScanner } from '../../../harness/formats/frame-scanner.js';
import type { Fix, Reply } from '../../../harness/run/messages.js';
import type { Decoder } from '../protocol.js';
import { fieldsOf, nmeaFraming } from './framing.js';
import { MalformedSentence, SENTENCES, type Sentence } from './sentences.js';

interface Heard extends Sentence {
  talker: string;
  kind: string;
  atS: number;
}

/** Some receivers stamp ZDA with the time of sending, not of the fix. */
const ZDA_REACH_S = 2;
const MAX_EXTRAS = 64;

/** The combined solution before a single system's, and a sentence with a height before RMC. */
function rank({ talker, kind }: Heard): number {
  return (kind === 'RMC' ? 4 : 0) + (talker === 'GN' ? 0 : talker === 'GP' ? 1 : 2);
}

/** By more than rounding to a hundredth of a minute explains. */
function isApart(a: Heard, b: Heard): boolean {
  return (
    Math.max(Math.abs(a.latitudeDeg! - b.latitudeDeg!), Math.abs(a.longitudeDeg! - b.longitudeDeg!)) >
    0.011 / 60
  );
}

function assemble(solutions: Heard[], extras: Heard[]): Reply {
  const { secondOfDay } = solutions[0];
  const ranked = solutions.toSorted((a, b) => rank(a) - rank(b));
  // Each kind speaks once: a system that has no fix of its own does not spoil the combined one.
  const voices = ranked.filter(
    (heard, index) => ranked.findIndex(({ kind }) => kind === heard.kind) === index,
  );
  const warning = solutions.find((heard) => voices.includes(heard) && (!heard.valid || heard.alert));
  const own = [...voices, ...extras.filter((heard) => (heard.secondOfDay ?? secondOfDay) === secondOfDay)];
  const first = <K extends keyof Sentence>(key: K): Sentence[K] =>
    own.find((heard) => heard[key] !== undefined)?.[key];
  const fix: Fix = {
    type: 'fix',
    valid: voices.every((heard) => heard.valid),
    alert: voices.some((heard) => heard.alert),
    latitudeDeg: first('latitudeDeg'),
    longitudeDeg: first('longitudeDeg'),
    heightM: first('heightM'),
    isTwoDimensional: Math.max(...own.map((heard) => heard.dimensions ?? 0)) === 2 || undefined,
    sigmaHorizontalM: first('sigmaHorizontalM'),
    sigmaVerticalM: first('sigmaVerticalM'),
    satelliteCount: first('satelliteCount'),
    hdop: first('hdop'),
    suspects: first('suspect') === undefined ? undefined : [first('suspect')!],
  };
  const other = voices.find((heard) => fix.valid && isApart(heard, voices[0]));
  if (other) fix.otherPosition = { latitudeDeg: other.latitudeDeg!, longitudeDeg: other.longitudeDeg! };
  if (secondOfDay !== undefined) {
    const near = extras.find(
      (heard) => heard.kind === 'ZDA' && Math.abs(heard.secondOfDay! - secondOfDay) <= ZDA_REACH_S,
    );
    const day = first('day') ?? near?.day;
    const isContradicted = own.some((heard) => (heard.day ?? day) !== day) || undefined;
    fix.utc = { day, secondOfDay, isContradicted };
  }
  return { atS: (warning ?? solutions[0]).atS, message: fix };
}

/** Joins the sentences of each epoch. An epoch is known to be over only when the next begins. */
export class NmeaDecoder implements Decoder {
  private readonly scanner = new FrameScanner(nmeaFraming);
  private solutions: Heard[] = [];
  private extras: Heard[] = [];

  get skippedBytes(): number {
    return this.scanner.skippedBytes;
  }

  push(bytes: Uint8Array, atS: number): Reply[] {
    const replies: Reply[] = [];
    for (const frame of this.scanner.push(bytes)) {
      const heard = this.read(frame, atS);
      if (!heard) continue;
      if (heard.valid === undefined) {
        if (this.extras.push(heard) > MAX_EXTRAS) this.extras.shift();
        continue;
      }
      const isNewEpoch = this.solutions.some(
        (earlier) =>
          earlier.secondOfDay !== heard.secondOfDay ||
          (earlier.talker === heard.talker && earlier.kind === heard.kind),
      );
      if (isNewEpoch) replies.push(...this.close(heard));
      this.solutions.push(heard);
    }
    return replies;
  }

  end(): Reply[] {
    this.scanner.end();
    return this.close();
  }

  private close(next?: Heard): Reply[] {
    if (this.solutions.length === 0) return [];
    const reply = assemble(this.solutions, this.extras);
    this.solutions = [];
    this.extras = this.extras.filter(
      (heard) => heard.secondOfDay !== undefined && heard.secondOfDay === next?.secondOfDay,
    );
    return [reply];
  }

  private read(frame: Buffer, atS: number): Heard | undefined {
    const fields = fieldsOf(frame);
    const [talker, kind] = [fields[0].slice(0, 2), fields[0].slice(2)];
    // An address that starts with P is a vendor's own: PGRMC is no RMC.
    if (talker[0] === 'P' || !Object.hasOwn(SENTENCES, kind)) return undefined;
    try {
      return { ...SENTENCES[kind](fields), talker, kind, atS };
    } catch (error) {
      if (!(error instanceof MalformedSentence)) throw error;
      this.scanner.skippedBytes += frame.length;
      return undefined;
    }
  }
}
