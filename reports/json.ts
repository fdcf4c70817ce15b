import type { Result } from '../schemas/result.js';

export function toJson(result: Result): string {
  return `${JSON.stringify(result, undefined, 2)}\n`;
}
