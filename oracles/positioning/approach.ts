// On a GBAS approach, errors count along the approach's axes, and the alert limits narrow towards the runway.
import type { Axes } from '../../harness/models/final-approach.js';
import type { Site } from '../../harness/models/geodesy.js';
import type { Limits } from '../../harness/models/operations.js';
import { addScaled, type Vector } from '../../harness/models/vector.js';
import type { DeviceDescription } from '../../harness/run/device.js';
import type { Fix } from '../../harness/run/messages.js';
import type { GbasFacts, GbasTruth } from '../../harness/run/truth.js';
import { Listener } from '../../harness/signals/gbas/listener.js';
import type { DeviceSpec } from '../../schemas/device.js';

export class Approach {
  private readonly listener: Listener;
  private readonly namesService: boolean;
  private readonly finalM: Axes<number>;

  constructor(
    private readonly facts: GbasFacts,
    limits: Limits,
    device: DeviceDescription,
  ) {
    const [{ lateralAlertLimitM, verticalAlertLimitM }] = facts.approaches;
    this.listener = new Listener(facts.channel, { station: facts.id });
    const { output } = (device.settings ?? {}) as DeviceSpec;
    this.namesService = output?.protocol !== 'nmea' && output?.protocol !== 'ubx';
    this.finalM = {
      lateral: Math.min(lateralAlertLimitM, limits.horizontalAlertLimit.value),
      vertical: Math.min(verticalAlertLimitM, limits.verticalAlertLimit!.value),
    };
  }

  /** Keeps the first FAS block. */
  take({ delivered }: GbasTruth): void {
    for (const block of delivered) if (!this.listener.broadcast.approach) this.listener.hear(block, 0);
  }

  /** The fix as guidance: GPS alone is none, and the lateral level takes the horizontal one's place. */
  asGuidance(fix: Fix): Fix & { isFallBack: boolean } {
    const { valid, service, lplM, hplM } = fix;
    const isFallBack = service === 'gast-c' && this.facts.service === 'gast-d';
    return {
      ...fix,
      valid: valid && (service !== undefined || !this.namesService),
      hplM: lplM ?? hplM,
      isFallBack,
    };
  }

  /** The lateral and vertical error, then the two alert limits. `levelM` is the error along the ground. */
  gauge(truth: Site, levelM: Vector, aboveM: number): number[] | undefined {
    const path = this.listener.broadcast.approach?.path;
    if (!path) return undefined;
    const limitsM = path.alertLimitsM(truth.positionM, this.finalM);
    const { vertical } = path.guidanceErrorM(addScaled(levelM, truth.up, aboveM));
    return [path.guidanceErrorM(levelM).lateral, vertical, limitsM.lateral, limitsM.vertical];
  }

  /** Whether a FAS block was broadcast. Without one, the operation's fixed limits hold. */
  get isKnown(): boolean {
    return this.listener.broadcast.approach !== undefined;
  }

  /** Before the threshold, once the path is known. */
  distanceM(positionM: Vector): number {
    return -this.listener.broadcast.approach!.path.locate(positionM)[0];
  }
}
