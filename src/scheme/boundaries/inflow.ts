import { InputError } from "../../base/errors.ts";
import { f, vec } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { BoundaryPoint, BoundaryRelation, BoundaryType, Condition } from "./boundary.ts";

type Given = {
  readonly u?: Vector;
  readonly rho?: Scalar;
  readonly T?: Scalar;
  readonly p?: Scalar;
  readonly totalPressure?: Scalar;
  readonly totalTemperature?: Scalar;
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
  },
  create(given, { hasBackground }): Condition {
    const { u, rho, T, p, totalPressure, totalTemperature } = given;
    if (totalPressure && totalTemperature && !(u || rho || T || p)) {
      return { givesState: true, close: (point) => fromReservoir(totalPressure, totalTemperature, point) };
    }
    if (u && (rho ? !T : T || hasBackground) && !(totalPressure || totalTemperature)) {
      return { givesState: true, holdsVelocity: true, close: (point) => atVelocity(u, given, point) };
    }
    throw new InputError("give either u with one of rho and T, or totalPressure with totalTemperature");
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
  if (!p) return { outside: outside(inside.dp), speed };
  const supersonic = f`-${speed} >= sqrt(${model.eos.bulkModulus(densityAt(at(p)), at(p))} / ${densityAt(at(p))})`;
  return {
    outside: outside(f`if(${supersonic}, ${at(p)} - ${background.p}, ${inside.dp})`),
    impedance: f`${cell.impedance} * if(${supersonic}, 1, ${RIGID})`,
  };
}

/** The gas enters along the normal, no faster than sound. Along its expansion dp = -ρu du, hence the impedance. */
function fromReservoir(pressure: Scalar, temperature: Scalar, point: BoundaryPoint): BoundaryRelation {
  const { model, inside, cell, background, normal, at } = point;
  const speed = f`max(0, min(-dot(${normal}, ${inside.u}), ${cell.c}))`;
  const { rho, p } = model.eos.expanded({ p: at(pressure), temperature: at(temperature) }, speed);
  const outside = { drho: f`${rho} - ${background.rho}`, u: vec`-${speed} * ${normal}`, dp: f`${p} - ${background.p}` };
  return { outside, surface: { ...inside, dp: outside.dp }, impedance: f`${rho} * ${speed}` };
}
