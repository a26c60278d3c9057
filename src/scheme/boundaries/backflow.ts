import { equations, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, ZERO } from "../../formula/scalar.ts";
import type { Primitive } from "../../physics/model.ts";
import type { BoundaryPoint } from "./boundary.ts";

/**
 * Gives a copy of the gas inside the entropy that the cell began with, or a `share` of the way to that. Under gravity,
 * cold gas that sinks from a boundary would otherwise draw in more of itself without end.
 */
export function withInitialEntropy(
  copy: Primitive,
  { drift, background }: BoundaryPoint,
  share: Scalar = ONE,
): Primitive {
  if (!drift) return copy;
  const { initial, change } = drift;
  const { drho } = equations({
    ...{ share, rho0: initial.rho, p0: initial.shiftedP, K0: initial.bulkModulus },
    ...{ rhoChange: change.drho, pChange: change.dp, rhoBar: background.rho, copied: copy.drho },
  })`
    isentropicChange = rho0*expm1(p0/K0*log1p(max(-0.99, pChange/p0)))
    drho = copied - share*(rhoBar + copied)*(rhoChange - isentropicChange)/max(rho0 + rhoChange, rho0/100)`;
  return { ...copy, drho };
}

/**
 * What flows back in where the pressure is held. Under gravity it is drawn from the initial atmosphere, and pays for any
 * further speed with its pressure, as from a reservoir; otherwise it would bring kinetic energy for nothing.
 */
export function backflow(held: Primitive, point: BoundaryPoint): { entering: Primitive; impedance: Scalar } {
  const { drift, cell, depth, normal: n } = point;
  if (!drift) return { entering: held, impedance: ZERO };
  const { dp, impedance, normalChange } = equations({
    ...{ dt: drift.dt, g: drift.gradPhi, depth },
    n,
    rho: cell.rho,
    c: cell.c,
    p: held.dp,
    u: held.u,
    uChange: drift.change.u,
  })`
    normalChange = dot(n, uChange)
    speed = max(0, min(-dot(n, u), c))
    initialSpeed = max(0, normalChange - dot(n, u))
    # Buoyancy is explicit, and without this faint resistance whole columns would swing ever higher in long steps.
    rate = norm(g)/c
    Z = rho*depth*rate^2*dt / max(2, 10*(rate*dt)^2)
    # Bernoulli's ρu²/2, eased near Mach 1 so that the pressure stays positive.
    dp = p + Z*normalChange - rho*max(0, speed^2 - initialSpeed^2)/(2 + (speed/c)^2)
    impedance = if(speed > initialSpeed, rho*speed, 0) + Z`;
  const u = vec`${held.u} - ${drift.change.u} + ${normalChange} * ${n}`;
  return { entering: withInitialEntropy({ ...held, u, dp }, point), impedance };
}
