import { InputError } from "../../base/errors.ts";
import { f } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { BoundaryPoint, BoundaryRelation, BoundaryType, Condition } from "./boundary.ts";
import { fromReservoir } from "./reservoir.ts";

type Given = {
  readonly u?: Vector;
  readonly rho?: Scalar;
  readonly T?: Scalar;
  readonly p?: Scalar;
  readonly totalPressure?: Scalar;
  readonly totalTemperature?: Scalar;
  readonly mach?: Scalar;
};

/** Stands for an infinite impedance, in units of ρc. */
const RIGID = 1e30;

/** Gas enters at a given velocity, or from a reservoir. */
export const inflow: BoundaryType<Given> = {
  role: "open",
  takesBackgroundVelocity: ({ totalPressure }) => !totalPressure,
  keys: {
    u: "vector",
    rho: "positive",
    T: "positive",
    p: "positive",
    totalPressure: "positive",
    totalTemperature: "positive",
    mach: "positive",
  },
  create(given, { hasBackground }): Condition {
    const { u, rho, T, p, totalPressure, totalTemperature, mach } = given;
    if (totalPressure && totalTemperature && !(u || rho || T)) {
      if (mach && p) throw new InputError("give mach or p, not both");
      return {
        givesState: true,
        lacksIfSupersonic: mach || p ? undefined : "mach or p",
        close: (point) => fromReservoir({ totalPressure, totalTemperature, mach, p }, point),
      };
    }
    if (u && (rho ? !T : T || hasBackground) && !(totalPressure || totalTemperature || mach)) {
      return {
        givesState: true,
        holdsVelocity: true,
        lacksIfSupersonic: p ? undefined : "p",
        close: (point) => atVelocity(u, given, point),
      };
    }
    throw new InputError(
      "give either u with one of rho and T, or totalPressure with totalTemperature and perhaps mach",
    );
  },
};

/** The pressure comes from inside, unless `p` is given and the gas enters faster than sound. */
function atVelocity(velocity: Vector, { rho, T, p }: Given, point: BoundaryPoint): BoundaryRelation {
  const { model, inside, cell, background, normal, at, vectorAt } = point;
  const u = vectorAt(velocity);
  const speed = f`dot(${normal}, ${u})`;
  const densityAt = (pressure: Scalar): Scalar =>
    rho ? at(rho) : T ? model.eos.density(pressure, at(T)) : background.rho;
  const outside = (dp: Scalar): BoundaryRelation["outside"] => ({
    drho: f`${densityAt(f`${background.p} + ${dp}`)} - ${background.rho}`,
    u,
    dp,
  });
  // The stream carries this pressure in, so it must have met the outgoing wave, or it feeds on itself near Mach 1.
  const rise = f`${cell.rho} * min(abs(${speed}), ${cell.c}) * (dot(${normal}, ${inside.u}) - ${speed})`;
  const met = f`${inside.dp} + max(${rise}, -${cell.shiftedP} / 2)`;
  if (!p) return { outside: outside(met), surface: outside(inside.dp), speed };
  const supersonic = f`-${speed} >= sqrt(${model.eos.bulkModulus(densityAt(at(p)), at(p))} / ${densityAt(at(p))})`;
  const unlessGiven = (dp: Scalar): Scalar => f`if(${supersonic}, ${at(p)} - ${background.p}, ${dp})`;
  return {
    outside: outside(unlessGiven(met)),
    surface: outside(unlessGiven(inside.dp)),
    impedance: f`${cell.impedance} * if(${supersonic}, 1, ${RIGID})`,
  };
}
