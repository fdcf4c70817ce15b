// The true delays. They differ in form from the models that receivers apply, and never step.
import { NIGHT_DELAY_S, cubic, pressureRatio, type Klobuchar } from '../../models/atmosphere.js';
import { SPEED_OF_LIGHT_MPS, fromDegrees, normalOf, type Site } from '../../models/geodesy.js';
import { DAY_S, modulo } from '../../models/time.js';
import { addScaled, dot, norm, scale, unit, type Vector } from '../../models/vector.js';
import { Random } from '../../dsp/random.js';
import type { Environment, IonosphereSettings, Weather } from './environment.js';
import { SHELL_HEIGHT_M, piercePoint, type Wedge } from './wedge.js';

const MAGNETIC_POLE = normalOf(fromDegrees(78.3, 291, 0));
const PEAK_LOCAL_TIME_S = 14 * 3600;
/** Medium and large travelling disturbances. */
const WAVES = [
  { lengthM: 300e3, periodS: 1500 },
  { lengthM: 1500e3, periodS: 4300 },
];

/** The slant delays above one place at one time, on L1, for a unit vector to the satellite. */
export interface Air {
  ionosphereM(direction: Vector, source: string): number;
  troposphereM(direction: Vector): number;
}

type SlantDelay = (direction: Vector) => number;
const NO_DELAY: SlantDelay = () => 0;

/** Saastamoinen's zenith delays for the weather, with Chao's mappings. */
function troposphereAt({ pressurePa, temperatureK, humidity }: Weather, site: Site): SlantDelay {
  const celsius = temperatureK - 273.15;
  const vapourHPa = humidity * 6.1094 * Math.exp((17.625 * celsius) / (celsius + 243.04));
  const gravity = 1 - 0.00266 * (1 - 2 * site.up[2] * site.up[2]);
  const dryM = (0.0022768 * (pressurePa / 100) * pressureRatio(site.heightM)) / gravity;
  const wetM = 0.002277 * (1255 / temperatureK + 0.05) * vapourHPa * Math.exp(-site.heightM / 2300);
  return (direction) => {
    const sine = Math.max(0, dot(direction, site.up));
    const tangent = sine / Math.sqrt(Math.max(1e-12, 1 - sine * sine));
    return dryM / (sine + 0.00143 / (tangent + 0.0445)) + wetM / (sine + 0.00035 / (tangent + 0.017));
  };
}

export class Atmosphere {
  private readonly waves: { vector: Vector; rateRadps: number; phaseRad: number }[];

  constructor(
    private readonly environment: Environment,
    private readonly klobuchar: Klobuchar,
    private readonly startGpsS: number,
    seed: number,
    private readonly wedges: readonly Wedge[] = [],
  ) {
    const random = new Random(seed, 'ionosphere');
    this.waves = WAVES.map(({ lengthM, periodS }) => ({
      vector: scale(
        unit([random.normal(), random.normal(), random.normal()]),
        (2 * Math.PI * 6.72e6) / lengthM,
      ),
      rateRadps: (2 * Math.PI) / periodS,
      phaseRad: random.phaseRad(),
    }));
  }

  above(site: Site, timeS: number): Air {
    const { ionosphere, troposphere } = this.environment;
    const { wedges } = this;
    const quietM = ionosphere ? this.ionosphereAt(ionosphere, site, timeS) : NO_DELAY;
    const stormyM = (direction: Vector, source: string): number => {
      const pierce = piercePoint(site, direction);
      return wedges.reduce((sumM, wedge) => sumM + wedge.delayM(pierce, source, timeS), quietM(direction));
    };
    return {
      ionosphereM: wedges.length > 0 ? stormyM : quietM,
      troposphereM: troposphere ? troposphereAt(troposphere, site) : NO_DELAY,
    };
  }

  /** The summed slope of the wedges on one ray. */
  wedgeSlopeMpm(site: Site, direction: Vector, source: string, timeS: number): number {
    if (this.wedges.length === 0) return 0;
    const pierce = piercePoint(site, direction);
    return this.wedges.reduce((sum, wedge) => sum + wedge.slopeMpm(pierce, source, timeS), 0);
  }

  /** The root mean square of the vertical delay's gradient that the waves make. */
  quietGradientMpm(site: Site, timeS: number): number {
    const { ionosphere } = this.environment;
    if (!ionosphere) return 0;
    const verticalM = this.ionosphereAt({ ...ionosphere, waves: 0 }, site, timeS)(site.up);
    const perM = Math.hypot(...WAVES.map(({ lengthM }) => (2 * Math.PI) / lengthM));
    return (verticalM * ionosphere.waves * perM) / Math.SQRT2;
  }

  /** A thin shell, with a daytime bulge as large as the broadcast amplitude says, and waves. */
  private ionosphereAt(settings: IonosphereSettings, site: Site, timeS: number): SlantDelay {
    const { positionM, heightM } = site;
    const radiusM = norm(positionM);
    // An orbiting receiver sees only the electrons above it, in a shell that stays above it.
    const shareAbove = 1 / (1 + Math.exp((heightM - SHELL_HEIGHT_M) / 70e3));
    const shellM = radiusM + SHELL_HEIGHT_M - heightM * (heightM < 100e3 ? 1 : 100e3 / heightM);
    const peakRad = (2 * Math.PI * (PEAK_LOCAL_TIME_S - modulo(this.startGpsS, DAY_S) - timeS)) / DAY_S;
    const peak: Vector = [Math.cos(peakRad), Math.sin(peakRad), 0];
    const sizeM = SPEED_OF_LIGHT_MPS * settings.scale * shareAbove;
    return (direction) => {
      const alongM = dot(positionM, direction);
      const outwardM = Math.sqrt(alongM * alongM + shellM * shellM - radiusM * radiusM);
      const pierce = scale(addScaled(positionM, direction, outwardM - alongM), 1 / shellM);
      const magneticLatitude = Math.asin(0.999999 * dot(pierce, MAGNETIC_POLE)) / Math.PI;
      // The cosine of the hour angle from the peak, faded out at the poles where it has no meaning.
      const daylight = Math.max(0, dot(pierce, peak)) / Math.sqrt(1.01 - pierce[2] * pierce[2]);
      const bulgeS = Math.max(0, cubic(this.klobuchar.alpha, magneticLatitude)) * daylight * daylight;
      let ripple = 1;
      for (const { vector, rateRadps, phaseRad } of this.waves) {
        ripple += settings.waves * Math.sin(dot(vector, pierce) - rateRadps * timeS + phaseRad);
      }
      return sizeM * (NIGHT_DELAY_S + bulgeS) * ripple * (shellM / outwardM);
    };
  }
}
