// build/schemas.js compiles these with ajv. They turn each quantity into a number, in place.
import type { ValidateFunction } from 'ajv';
import type { DeviceSpec } from './device.js';
import type { ScenarioSpec } from './scenario.js';

export const checkScenario: ValidateFunction<ScenarioSpec>;
export const checkDevice: ValidateFunction<DeviceSpec>;
