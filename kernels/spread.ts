// Spread-spectrum synthesis in WebAssembly SIMD, written in AssemblyScript.
// harness/dsp/baseband/simd.ts lays out the memory and calls these functions; plain.ts is what they must equal.
//
// The inner loop multiplies nothing. A channel's carrier is a table of short rows, one for each starting
// phase, already at its amplitude. A second table says which chip each of sixteen samples falls in, for each
// starting fraction of a chip. The chips flip the carrier's signs, and sixteen-bit lanes sum the channels.
//
// The loops test at their end: only then does V8 keep their constants out of them.

const BLOCK: i32 = 1024;
/** A row is four pairs of vectors: eight samples of I, then the same eight of Q. */
const ROW_SAMPLES: i32 = 32;
const ROW_BYTES: i32 = 4 * ROW_SAMPLES;
const PHASE_BITS: i32 = 8;
const FRACTION_BITS: i32 = 10;
/** The fraction of a position within a block, whose 513 chips take the other ten bits. */
const POSITION_BITS: i32 = 22;

export const CARRIER_TABLE_BYTES: i32 = ROW_BYTES << PHASE_BITS;
export const CHIP_TABLE_BYTES: i32 = 16 << FRACTION_BITS;

const SUMS = memory.data(4 * BLOCK, 64);
const SUM_I = memory.data(4 * BLOCK, 64);
const SUM_Q = memory.data(4 * BLOCK, 64);
const CHIPS = memory.data(BLOCK, 64);
const FIRST_ROW = memory.data(8 * ROW_SAMPLES, 16);
const GENERATOR = memory.data(64, 16);
const MAGIC = memory.data<f32>([12582912], 16);

/** The host's memory starts here. */
export function heapStart(): usize {
  return (__heap_base + 63) & ~63;
}

/** Written by the host, in this order. */
@unmanaged
class Channel {
  firstBlock: f64;
  endBlock: f64;
  amplitude: f64;
  chip: f64;
  chipsPerSample: f64;
  chipCurve: f64;
  cycles: f64;
  cyclesPerSample: f64;
  cycleCurve: f64;
  codeLength: f64;
  /** Chips and symbols are bytes: 0 for +1 and 255 for -1. */
  codeAt: f64;
  symbolsAt: f64;
  chipTableAt: f64;
  carrierTableAt: f64;
}

export const CHANNEL_BYTES: i32 = offsetof<Channel>();

/** A class only because methods, unlike functions, can be marked for inlining in valid TypeScript. */
class Lanes {
  /** Adding 1.5 × 2^23 leaves a float's rounded value in its low bits. */
  @inline
  static round(values: v128, magic: v128): v128 {
    return i32x4.sub(f32x4.add(values, magic), magic);
  }

  /** Four samples as interleaved 16-bit integers. */
  @inline
  static roundFour(at: usize, bias: v128, magic: v128): v128 {
    const i = Lanes.round(f32x4.add(v128.load(at, SUM_I), bias), magic);
    const q = Lanes.round(f32x4.add(v128.load(at, SUM_Q), bias), magic);
    return i16x8.narrow_i32x4_s(v128.shuffle<i32>(i, q, 0, 4, 1, 5), v128.shuffle<i32>(i, q, 2, 6, 3, 7));
  }

  /** Four of x × a + y × b, less a half: inverting a number's bits mirrors it about minus one half. */
  @inline
  static mix(x: v128, a: v128, y: v128, b: v128, half: v128, magic: v128): v128 {
    return Lanes.round(f32x4.sub(f32x4.add(f32x4.mul(x, a), f32x4.mul(y, b)), half), magic);
  }

  /** The signs of sixteen samples, a byte each. */
  @inline
  static signsAt(position: u32, chipTable: usize): v128 {
    const row = (position >> (POSITION_BITS - FRACTION_BITS - 4)) & (CHIP_TABLE_BYTES - 16);
    return i8x16.swizzle(v128.load(<usize>(position >> POSITION_BITS), CHIPS), v128.load(chipTable + row));
  }

  @inline
  static addSigned(sum: v128, carrier: v128, signs: v128): v128 {
    return i16x8.add(sum, v128.xor(carrier, signs));
  }

  @inline
  static scaled(values: v128, factor: v128, bias: v128): v128 {
    return f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(values), factor), bias);
  }

  @inline
  static low(bytes: v128): v128 {
    return i8x16.shuffle(bytes, bytes, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7);
  }

  @inline
  static high(bytes: v128): v128 {
    return i8x16.shuffle(bytes, bytes, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15);
  }
}

export function fillChipTable(table: usize, chipsPerSample: f64): void {
  for (let at = 0; at < CHIP_TABLE_BYTES; at++) {
    const start = (<f64>(at >> 4) + 0.5) / <f64>(1 << FRACTION_BITS);
    store<u8>(table + at, <u8>(start + <f64>(at & 15) * chipsPerSample));
  }
}

export function fillCarrierTable(channelAt: usize): void {
  const channel = changetype<Channel>(channelAt);
  const tau = 2 * Math.PI;
  const rate = channel.cyclesPerSample + channel.cycleCurve * (channel.endBlock - channel.firstBlock) * BLOCK;
  for (let sample = 0; sample < ROW_SAMPLES; sample++) {
    store<f32>(FIRST_ROW + 4 * sample, <f32>(channel.amplitude * Math.cos(tau * rate * sample)));
    store<f32>(FIRST_ROW + 4 * sample, <f32>(channel.amplitude * Math.sin(tau * rate * sample)), ROW_BYTES);
  }
  const magic = v128.load32_splat(MAGIC);
  const half = f32x4.splat(0.5);
  const step = tau / <f64>(1 << PHASE_BITS);
  const stepRe = Math.cos(step);
  const stepIm = Math.sin(step);
  // Each row serves the phases around it.
  let re = Math.cos(step / 2);
  let im = Math.sin(step / 2);
  let row = <usize>channel.carrierTableAt;
  for (let phase = 0; phase < 1 << PHASE_BITS; phase++) {
    const cosine = f32x4.splat(<f32>re);
    const sine = f32x4.splat(<f32>im);
    const minusSine = f32x4.neg(sine);
    let at: usize = 0;
    do {
      const i0 = v128.load(at, FIRST_ROW);
      const i1 = v128.load(at, FIRST_ROW + 16);
      const q0 = v128.load(at, FIRST_ROW + ROW_BYTES);
      const q1 = v128.load(at, FIRST_ROW + ROW_BYTES + 16);
      v128.store(
        row + at,
        i16x8.narrow_i32x4_s(
          Lanes.mix(i0, cosine, q0, minusSine, half, magic),
          Lanes.mix(i1, cosine, q1, minusSine, half, magic),
        ),
      );
      v128.store(
        row + at,
        i16x8.narrow_i32x4_s(
          Lanes.mix(i0, sine, q0, cosine, half, magic),
          Lanes.mix(i1, sine, q1, cosine, half, magic),
        ),
        16,
      );
    } while ((at += 32) < <usize>ROW_BYTES);
    const next = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = next;
    row += ROW_BYTES;
  }
}

/** Lays `count` chips from `first` on in a row, each times the symbol of its code period. */
function gatherChips(channel: Channel, first: i32, count: i32): void {
  const length = <i32>channel.codeLength;
  let period = first / length;
  let offset = first - period * length;
  for (let done = 0; done < count; period++) {
    const run = min(length - offset, count - done);
    const symbol = v128.load8_splat(<usize>channel.symbolsAt + period);
    const from = <usize>channel.codeAt + offset;
    for (let at = 0; at < run; at += 16)
      v128.store(CHIPS + done + at, v128.xor(v128.load(from + at), symbol));
    done += run;
    offset = 0;
  }
}

/** The low 32 bits of the rounded value, by the same trick as `Lanes.round`; a conversion would branch. */
function wrapped(value: f64): u32 {
  return <u32>reinterpret<u64>(value + 6755399441055744.0);
}

function addChannel(channel: Channel, block: i32): void {
  const sample = (<f64>block - channel.firstBlock) * BLOCK;
  const chip = channel.chip + sample * (channel.chipsPerSample + sample * channel.chipCurve);
  const chipRate = channel.chipsPerSample + (2 * sample + BLOCK) * channel.chipCurve;
  const cycles = channel.cycles + sample * (channel.cyclesPerSample + sample * channel.cycleCurve);
  const cycleRate = channel.cyclesPerSample + (2 * sample + BLOCK) * channel.cycleCurve;
  const firstChip = floor(chip);
  gatherChips(channel, wrapped(firstChip), wrapped(chipRate * BLOCK) + 3);

  let position = wrapped((chip - firstChip) * <f64>(1 << POSITION_BITS));
  let phase = wrapped((cycles - floor(cycles)) * 4294967296.0);
  const stride = wrapped(chipRate * <f64>(16 << POSITION_BITS));
  const turn = wrapped(cycleRate * ROW_SAMPLES * 4294967296.0);
  const chipTable = <usize>wrapped(channel.chipTableAt);
  const carrierTable = <usize>wrapped(channel.carrierTableAt);
  let at: usize = 0;
  do {
    const row = carrierTable + <usize>(phase >> (32 - PHASE_BITS)) * ROW_BYTES;
    const first = Lanes.signsAt(position, chipTable);
    const second = Lanes.signsAt(position + stride, chipTable);
    // Written out, since only a literal offset becomes part of the instruction.
    let signs = Lanes.low(first);
    v128.store(at, Lanes.addSigned(v128.load(at, SUMS + 0), v128.load(row, 0), signs), SUMS + 0);
    v128.store(at, Lanes.addSigned(v128.load(at, SUMS + 16), v128.load(row, 16), signs), SUMS + 16);
    signs = Lanes.high(first);
    v128.store(at, Lanes.addSigned(v128.load(at, SUMS + 32), v128.load(row, 32), signs), SUMS + 32);
    v128.store(at, Lanes.addSigned(v128.load(at, SUMS + 48), v128.load(row, 48), signs), SUMS + 48);
    signs = Lanes.low(second);
    v128.store(at, Lanes.addSigned(v128.load(at, SUMS + 64), v128.load(row, 64), signs), SUMS + 64);
    v128.store(at, Lanes.addSigned(v128.load(at, SUMS + 80), v128.load(row, 80), signs), SUMS + 80);
    signs = Lanes.high(second);
    v128.store(at, Lanes.addSigned(v128.load(at, SUMS + 96), v128.load(row, 96), signs), SUMS + 96);
    v128.store(at, Lanes.addSigned(v128.load(at, SUMS + 112), v128.load(row, 112), signs), SUMS + 112);
    position += 2 * stride;
    phase += turn;
  } while ((at += ROW_BYTES) < <usize>(4 * BLOCK));
}

/** Starts a block with the sum of its channels, as floats times `scale`. */
export function sumChannels(channelsAt: usize, count: i32, block: i32, scale: f32): void {
  memory.fill(SUMS, 0, 4 * BLOCK);
  let active: f32 = 0;
  for (let index = 0; index < count; index++) {
    const channel = changetype<Channel>(channelsAt + index * CHANNEL_BYTES);
    if (<f64>block < channel.firstBlock || <f64>block >= channel.endBlock) continue;
    addChannel(channel, block);
    active++;
  }
  const factor = f32x4.splat(scale);
  // Gives back the half that each channel's table lacks.
  const bias = f32x4.splat((scale * active) / 2);
  let at: usize = 0;
  do {
    const i = v128.load(at, SUMS);
    const q = v128.load(at, SUMS + 16);
    v128.store(at, Lanes.scaled(i32x4.extend_low_i16x8_s(i), factor, bias), SUM_I);
    v128.store(at, Lanes.scaled(i32x4.extend_high_i16x8_s(i), factor, bias), SUM_I + 16);
    v128.store(at, Lanes.scaled(i32x4.extend_low_i16x8_s(q), factor, bias), SUM_Q);
    v128.store(at, Lanes.scaled(i32x4.extend_high_i16x8_s(q), factor, bias), SUM_Q + 16);
  } while ((at += 32) < <usize>(4 * BLOCK));
}

/** Where the host puts 64 random bytes: the states of four xoshiro128+ generators. */
export function generatorAt(): usize {
  return GENERATOR;
}

const RANDOM = memory.data(8 * BLOCK, 16);

function drawRandomBits(): void {
  let s0 = v128.load(GENERATOR);
  let s1 = v128.load(GENERATOR, 16);
  let s2 = v128.load(GENERATOR, 32);
  let s3 = v128.load(GENERATOR, 48);
  let at: usize = 0;
  do {
    v128.store(at, i32x4.add(s0, s3), RANDOM);
    const shifted = i32x4.shl(s1, 9);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = v128.or(i32x4.shl(s3, 11), i32x4.shr_u(s3, 21));
  } while ((at += 16) < <usize>(8 * BLOCK));
  v128.store(GENERATOR, s0);
  v128.store(GENERATOR, s1, 16);
  v128.store(GENERATOR, s2, 32);
  v128.store(GENERATOR, s3, 48);
}

// Constants are read from memory: V8 would rebuild a literal vector on each pass of a loop.
const RADIUS_TERMS = memory.data<f32>(
  [2147483648, 0.70710678, 1, -4, -4 / 3, -4 / 5, -4 / 7, -1.38629436],
  16,
);
const ANGLE_TERMS = memory.data<f32>(
  [1.46291808e-9, 1, -1 / 6, 1 / 120, -1 / 5040, 1 / 362880, -1 / 2, 1 / 24, -1 / 720, 1 / 40320],
  16,
);

/** Turns the first half of the random bits into sigma × sqrt(-2 ln u), reaching 6.5 sigma. */
function makeRadii(sigma: f32): void {
  const rootHalf = v128.load32_splat(RADIUS_TERMS, 4);
  const one = v128.load32_splat(RADIUS_TERMS, 8);
  const c1 = v128.load32_splat(RADIUS_TERMS, 12);
  const c3 = v128.load32_splat(RADIUS_TERMS, 16);
  const c5 = v128.load32_splat(RADIUS_TERMS, 20);
  const c7 = v128.load32_splat(RADIUS_TERMS, 24);
  const perOctave = v128.load32_splat(RADIUS_TERMS, 28);
  const range = v128.load32_splat(RADIUS_TERMS);
  const size = f32x4.splat(sigma);
  let at: usize = 0;
  do {
    const u = f32x4.div(f32x4.add(f32x4.convert_i32x4_s(i32x4.shr_u(v128.load(at, RANDOM), 1)), one), range);
    // u = m × 2^e with m near 1, and ln m = 2 artanh((m - 1) / (m + 1)).
    const exponent = i32x4.shr_s(i32x4.sub(u, rootHalf), 23);
    const mantissa = i32x4.sub(u, i32x4.shl(exponent, 23));
    const z = f32x4.div(f32x4.sub(mantissa, one), f32x4.add(mantissa, one));
    const z2 = f32x4.mul(z, z);
    const series = f32x4.add(
      c1,
      f32x4.mul(z2, f32x4.add(c3, f32x4.mul(z2, f32x4.add(c5, f32x4.mul(z2, c7))))),
    );
    const squared = f32x4.add(f32x4.mul(z, series), f32x4.mul(f32x4.convert_i32x4_s(exponent), perOctave));
    v128.store(at, f32x4.mul(f32x4.sqrt(squared), size), RANDOM);
  } while ((at += 16) < <usize>(4 * BLOCK));
}

/** Adds white Gaussian noise of `sigma` in each component, by the method of Box and Muller. */
export function addNoise(sigma: f32): void {
  drawRandomBits();
  makeRadii(sigma);
  const perStep = v128.load32_splat(ANGLE_TERMS);
  const one = v128.load32_splat(ANGLE_TERMS, 4);
  const s3 = v128.load32_splat(ANGLE_TERMS, 8);
  const s5 = v128.load32_splat(ANGLE_TERMS, 12);
  const s7 = v128.load32_splat(ANGLE_TERMS, 16);
  const s9 = v128.load32_splat(ANGLE_TERMS, 20);
  const c2 = v128.load32_splat(ANGLE_TERMS, 24);
  const c4 = v128.load32_splat(ANGLE_TERMS, 28);
  const c6 = v128.load32_splat(ANGLE_TERMS, 32);
  const c8 = v128.load32_splat(ANGLE_TERMS, 36);
  let at: usize = 0;
  do {
    // The series need half the angle, within ±π/2; the double-angle formulas give the whole.
    const x = f32x4.mul(f32x4.convert_i32x4_s(i32x4.shr_s(v128.load(at, RANDOM + 4 * BLOCK), 1)), perStep);
    const x2 = f32x4.mul(x, x);
    const sineTail = f32x4.add(
      s3,
      f32x4.mul(x2, f32x4.add(s5, f32x4.mul(x2, f32x4.add(s7, f32x4.mul(x2, s9))))),
    );
    const cosineTail = f32x4.add(
      c2,
      f32x4.mul(x2, f32x4.add(c4, f32x4.mul(x2, f32x4.add(c6, f32x4.mul(x2, c8))))),
    );
    const sine = f32x4.mul(x, f32x4.add(one, f32x4.mul(x2, sineTail)));
    const cosine = f32x4.add(one, f32x4.mul(x2, cosineTail));
    const radius = v128.load(at, RANDOM);
    const twice = f32x4.mul(f32x4.add(radius, radius), sine);
    v128.store(at, f32x4.add(v128.load(at, SUM_I), f32x4.sub(radius, f32x4.mul(twice, sine))), SUM_I);
    v128.store(at, f32x4.add(v128.load(at, SUM_Q), f32x4.mul(twice, cosine)), SUM_Q);
  } while ((at += 16) < <usize>(4 * BLOCK));
}

/** Adds a block of interleaved floats, times `scale`. */
export function addSamples(from: usize, scale: f32): void {
  const factor = f32x4.splat(scale);
  let at: usize = 0;
  do {
    const first = f32x4.mul(v128.load(from + 2 * at), factor);
    const second = f32x4.mul(v128.load(from + 2 * at, 16), factor);
    v128.store(at, f32x4.add(v128.load(at, SUM_I), v128.shuffle<f32>(first, second, 0, 2, 4, 6)), SUM_I);
    v128.store(at, f32x4.add(v128.load(at, SUM_Q), v128.shuffle<f32>(first, second, 1, 3, 5, 7)), SUM_Q);
  } while ((at += 16) < <usize>(4 * BLOCK));
}

export function storeFloats(to: usize): void {
  let at: usize = 0;
  do {
    const i = v128.load(at, SUM_I);
    const q = v128.load(at, SUM_Q);
    v128.store(to + 2 * at, v128.shuffle<f32>(i, q, 0, 4, 1, 5));
    v128.store(to + 2 * at, v128.shuffle<f32>(i, q, 2, 6, 3, 7), 16);
  } while ((at += 16) < <usize>(4 * BLOCK));
}

export function storeShorts(to: usize): void {
  const magic = v128.load32_splat(MAGIC);
  let at: usize = 0;
  do {
    v128.store(to + at, Lanes.roundFour(at, f32x4.splat(0), magic));
  } while ((at += 16) < <usize>(4 * BLOCK));
}

/** Signed bytes; with `isUnsigned`, bytes around 127.5. */
export function storeBytes(to: usize, isUnsigned: bool): void {
  const magic = v128.load32_splat(MAGIC);
  const bias = f32x4.splat(isUnsigned ? -0.5 : 0);
  const flip = i8x16.splat(isUnsigned ? -128 : 0);
  let at: usize = 0;
  do {
    v128.store(
      to + at / 2,
      v128.xor(
        i8x16.narrow_i16x8_s(Lanes.roundFour(at, bias, magic), Lanes.roundFour(at + 16, bias, magic)),
        flip,
      ),
    );
  } while ((at += 32) < <usize>(4 * BLOCK));
}
