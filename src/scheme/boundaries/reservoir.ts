import { newton } from "../../formula/newton.ts";
import { equations, f, vec } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { select } from "../../formula/tree.ts";
import type { Primitive } from "../../physics/model.ts";
import type { BoundaryPoint, BoundaryRelation } from "./boundary.ts";

/** The gas at rest upstream of an inlet. A supersonic inlet needs its Mach number or its static pressure too. */
export interface Reservoir {
  readonly totalPressure: Scalar;
  readonly totalTemperature: Scalar;
  readonly mach?: Scalar;
  readonly p?: Scalar;
}

/**
 * The gas enters along the normal. Below the speed of sound the inside decides how fast, and along the expansion
 * dp = -ρu du, hence the impedance. Above it, `mach` or `p` decides, and the whole state is imposed.
 */
export function fromReservoir(reservoir: Reservoir, point: BoundaryPoint): BoundaryRelation {
  const { model, inside, cell, background, normal, at } = point;
  const total = { p: at(reservoir.totalPressure), temperature: at(reservoir.totalTemperature) };
  const expanded = (speed: Scalar): Expanded => {
    const { rho, p } = model.eos.expanded(total, speed);
    return { rho, p, c: f`sqrt(${model.eos.bulkModulus(rho, p)} / ${rho})` };
  };
  const entering = (speed: Scalar): Primitive => {
    const { rho, p } = expanded(speed);
    return { drho: f`${rho} - ${background.rho}`, u: vec`-${speed} * ${normal}`, dp: f`${p} - ${background.p}` };
  };

  const drawn = f`max(0, min(-dot(${normal}, ${inside.u}), ${cell.c}))`;
  const outside = entering(drawn);
  const subsonic = { outside, surface: { ...inside, dp: outside.dp }, impedance: f`${expanded(drawn).rho} * ${drawn}` };
  const speed = givenSpeed(reservoir, point, expanded);
  if (!speed) return subsonic;
  const [{ rho, c }, stream] = [expanded(speed), entering(speed)];
  const supersonic = { outside: stream, surface: stream, impedance: f`${rho} * ${c}` };
  return select(f`${speed} >= ${SONIC} * ${c}`, supersonic, subsonic);
}

/** Mach 1, less round-off. */
const SONIC = 1 - 1e-12;

type Expanded = Readonly<Record<"rho" | "p" | "c", Scalar>>;

/** The speed at which the expansion reaches the given Mach number or pressure. The guess is exact for an ideal gas. */
function givenSpeed(
  { mach, p }: Reservoir,
  { model: { eos }, at }: BoundaryPoint,
  expanded: (speed: Scalar) => Expanded,
): Scalar | undefined {
  const rest = expanded(f`0`);
  const gamma = f`max(1.001, ${rest.rho} * ${rest.c}^2 / (${rest.p} + ${eos.pInf}))`;
  if (mach) {
    const { guess } = equations({ gamma, c0: rest.c, M: at(mach) })`
      guess = M*c0 / sqrt(1 + (gamma - 1)/2*M^2)`;
    return newton((speed) => f`${speed} - ${at(mach)} * ${expanded(speed).c}`, guess);
  }
  if (!p) return undefined;
  const { guess } = equations({ gamma, c0: rest.c, ratio: f`(${at(p)} + ${eos.pInf}) / (${rest.p} + ${eos.pInf})` })`
    guess = c0*sqrt(2/(gamma - 1)*(1 - ratio^(1 - 1/gamma)))`;
  return newton((speed) => f`${expanded(speed).p} - ${at(p)}`, guess);
}
