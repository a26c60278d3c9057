import type { Scalar } from "../../formula/scalar.ts";

/** Whole values, or changes in them. */
export interface DensityAndPressure {
  readonly rho: Scalar;
  readonly p: Scalar;
}

/**
 * Energies are internal energies per volume, ρe. Departures must be found without subtracting large numbers. They are
 * from a background, or else from zero density at a constant pressure, where `background.rho` is the constant 0.
 */
export interface EquationOfState {
  energy(rho: Scalar, p: Scalar): Scalar;
  /** The energy that departures are counted from; finite also at zero density. */
  energyAtRest(background: DensityAndPressure): Scalar;
  energyDeparture(background: DensityAndPressure, drho: Scalar, dp: Scalar): Scalar;
  pressureDeparture(background: DensityAndPressure, drho: Scalar, dEnergy: Scalar): Scalar;
  /** ρc² */
  bulkModulus(rho: Scalar, p: Scalar): Scalar;
  /** ∂p/∂(ρe) at a fixed density: the Grüneisen coefficient. */
  gruneisen(rho: Scalar, p: Scalar): Scalar;
  /** ∂(ρe)/∂T at a fixed density: ρ c_v. */
  heatCapacity(rho: Scalar, p: Scalar): Scalar;
  temperature(rho: Scalar, p: Scalar): Scalar;
  density(p: Scalar, temperature: Scalar): Scalar;
  pressure(rho: Scalar, temperature: Scalar): Scalar;
  /** The changes in ρ and p, to round-off, as the specific enthalpy changes by `dh` at constant entropy. */
  isentrope(rho: Scalar, p: Scalar, dh: Scalar): DensityAndPressure;
  /** The static state at `speed`, by isentropic expansion from a total pressure and temperature. */
  expanded(reservoir: { p: Scalar; temperature: Scalar }, speed: Scalar): DensityAndPressure;
  /** β(p) = exp ∫ dp/(ρc²), up to a factor; only if ρc² depends on the pressure alone. */
  compression?(p: Scalar): Scalar;
  /** p∞: the pressure may fall to minus this. */
  readonly pInf: number;
  /** Whether the pressure follows from the density alone, so that energies play no part. */
  readonly isBarotropic?: boolean;
  /** If so, the methods that take or give one throw an `InputError`, but for the `pressure` of a barotropic gas. */
  readonly lacksTemperature?: boolean;
  /** The states that it knows, if not all with positive ρ and p + `pInf`. */
  readonly range?: {
    holds(rho: Scalar, p: Scalar): Scalar;
    /** Completes "the state is outside ...". */
    readonly description: string;
  };
}
