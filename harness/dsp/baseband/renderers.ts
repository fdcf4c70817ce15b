import type { Renderer } from './job.js';
import { renderPlain } from './plain.js';
import { simdRenderer } from './simd.js';

export const RENDERERS = { simd: simdRenderer, plain: (): Renderer => renderPlain };
export type KernelName = keyof typeof RENDERERS;
