/** A radio may take this long to fill its buffers and start. */
const START_UP_S = 3;
/** Two crystals differ by less than this. */
const MAX_SLEW = 200e-6;

/** The scenario time that a radio is playing, told from how fast it takes samples. */
export class RadioClock {
  private startS?: number;
  private lastS = 0;

  constructor(private readonly wallS: () => number = () => performance.now() / 1000) {}

  /** Undefined until the radio has taken something. */
  nowS(): number | undefined {
    return this.startS === undefined ? undefined : this.wallS() - this.startS;
  }

  /** The radio has just taken the samples up to `takenS`, after it kept us waiting for `waitedS`. */
  observe(takenS: number, waitedS: number): void {
    if (takenS <= 0) return;
    const wallS = this.wallS();
    const gapS = wallS - takenS - (this.startS ??= wallS - takenS);
    // A program that is slow to start holds its input up; a lag of our own making must stay visible.
    const allowanceS = MAX_SLEW * (wallS - (this.lastS || wallS));
    this.startS += Math.max(
      -allowanceS,
      Math.min(gapS, takenS < START_UP_S ? Math.max(waitedS, allowanceS) : allowanceS),
    );
    this.lastS = wallS;
  }
}
