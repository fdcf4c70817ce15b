const SPEED_OF_LIGHT_MPS = 299_792_458;

const length = { m: 1, mm: 1e-3, cm: 1e-2, km: 1e3, ft: 0.3048, NM: 1852 };
const time = { s: 1, ns: 1e-9, us: 1e-6, µs: 1e-6, μs: 1e-6, ms: 1e-3, min: 60, h: 3600, d: 86_400 };
const speed = { 'm/s': 1, 'mm/s': 1e-3, 'cm/s': 1e-2, 'km/s': 1e3, 'km/h': 1 / 3.6, kt: 1852 / 3600 };
const lightTime = (suffix: string): Record<string, number> =>
  Object.fromEntries(
    (['ns', 'us', 'µs', 'μs', 'ms'] as const).map((unit) => [unit + suffix, time[unit] * SPEED_OF_LIGHT_MPS]),
  );

/** Factors to each dimension's first unit, which is what a bare number means. */
export const UNITS = {
  length,
  time,
  speed: { ...speed, 'ft/s': 0.3048, 'ft/min': 0.3048 / 60 },
  angle: { deg: 1, '°': 1, rad: 180 / Math.PI },
  range: { ...length, ...lightTime('') },
  'range rate': { ...speed, ...lightTime('/s') },
  pressure: { Pa: 1, hPa: 100, kPa: 1e3, inHg: 3386.389 },
  temperature: { K: 1 },
  'signal strength': { 'dB-Hz': 1, dBHz: 1 },
  frequency: { Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9 },
  gain: { dB: 1 },
  power: { dBm: 1, dBW: 1 },
  gradient: { 'm/m': 1, 'mm/km': 1e-6, 'm/km': 1e-3 },
  fraction: { '': 1, '%': 1e-2, ppm: 1e-6, ppb: 1e-9 },
} satisfies Record<string, Record<string, number>>;

/** Added after the factor. */
const OFFSETS: Record<string, number> = { dBW: 30 };

/** A bare power could be meant in watts, dBW or dBm. */
export const needsUnit = (dimension: Dimension): boolean => dimension === 'power';

export type Dimension = keyof typeof UNITS;

export const NUMBER_PATTERN = '[-+]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][-+]?\\d+)?';
const QUANTITY = new RegExp(`^(${NUMBER_PATTERN})\\s*(.*)$`);

export function unitsOf(dimension: Dimension): string[] {
  return Object.keys(UNITS[dimension]).filter((unit) => unit !== '');
}

export function baseUnitOf(dimension: Dimension): string {
  return Object.keys(UNITS[dimension])[0];
}

/** Splits "200 ft" into its number and its unit. */
export function splitQuantity(text: string): { amount: number; unit: string } | undefined {
  const match = QUANTITY.exec(text.trim().replace(/^−/, '-'));
  return match ? { amount: Number(match[1]), unit: match[2] } : undefined;
}

/** The value in the dimension's base unit, or undefined if it is no such quantity. */
export function toBaseUnit(value: unknown, dimension: Dimension): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) && !needsUnit(dimension) ? value : undefined;
  const parts = typeof value === 'string' ? splitQuantity(value) : undefined;
  if (!parts || (parts.unit === '' && needsUnit(dimension))) return undefined;
  const factors: Record<string, number> = { '': 1, ...UNITS[dimension] };
  const result = Object.hasOwn(factors, parts.unit)
    ? parts.amount * factors[parts.unit] + (OFFSETS[parts.unit] ?? 0)
    : NaN;
  // Binary fractions would make 4.092 MHz a hair less than 4,092,000.
  const exact = factors[parts.unit] === 1 ? result : Number(result.toPrecision(15));
  return Number.isFinite(exact) ? exact : undefined;
}

/** The value of our own schema keyword, `quantity`. */
export interface QuantityRule {
  dimension: Dimension;
  min: number;
  max: number;
}

/** Replaces a quantity by its number in the base unit. False if it is none, or out of range. */
export function convertQuantity(
  { dimension, min, max }: QuantityRule,
  parent: Record<string, unknown>,
  key: string,
): boolean {
  const value = toBaseUnit(parent[key], dimension);
  if (value === undefined || value < min || value > max) return false;
  parent[key] = value;
  return true;
}
