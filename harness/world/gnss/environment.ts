import type { EnvironmentSpec } from '../../../schemas/environment.js';

export interface Weather {
  pressurePa: number;
  temperatureK: number;
  humidity: number;
}

export interface IonosphereSettings {
  scale: number;
  waves: number;
}

export interface Environment {
  ionosphere?: IonosphereSettings;
  troposphere?: Weather;
  broadcastErrorM: number;
  codeNoiseM: number;
  carrierNoiseM: number;
  dopplerNoiseMps: number;
  multipathM: number;
  multipathTimeS: number;
  zenithCn0DbHz: number;
  hasThermalNoise: boolean;
}

export function resolveEnvironment(spec: EnvironmentSpec = 'typical'): Environment {
  const given = typeof spec === 'string' ? { base: spec } : spec;
  const isIdeal = given.base === 'ideal';
  const typical = (value: number): number => (isIdeal ? 0 : value);
  const { ionosphere = isIdeal ? 'none' : {}, troposphere = isIdeal ? 'none' : {} } = given;
  return {
    ionosphere:
      ionosphere === 'none'
        ? undefined
        : { scale: ionosphere.scale ?? 1.25, waves: ionosphere.waves ?? 0.05 },
    troposphere:
      troposphere === 'none'
        ? undefined
        : {
            pressurePa: troposphere.pressure ?? 100_600,
            temperatureK: troposphere.temperature ?? 291,
            humidity: troposphere.humidity ?? 0.75,
          },
    broadcastErrorM: given.broadcastError ?? typical(0.5),
    codeNoiseM: given.codeNoise ?? typical(0.2),
    carrierNoiseM: given.carrierNoise ?? typical(0.001),
    dopplerNoiseMps: given.dopplerNoise ?? typical(0.01),
    multipathM: given.multipath ?? typical(0.13),
    multipathTimeS: given.multipathTime ?? 25,
    zenithCn0DbHz: given.cn0 ?? 49,
    hasThermalNoise: given.thermalNoise ?? !isIdeal,
  };
}
