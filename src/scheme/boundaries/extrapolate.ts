import { equations } from "../../formula/notation.ts";
import { minus, plus } from "../../formula/tree.ts";
import type { Primitive } from "../../physics/model.ts";
import { withInitialEntropy } from "./backflow.ts";
import type { BoundaryPoint, BoundaryType } from "./boundary.ts";

/** The incoming wave relaxes to its initial value at about this multiple of g/c. */
const RELAXATION = 2;
/** A change of this share of the pressure or the sound speed is no longer a small wave, and the gas outside shares it. */
const LARGE = 0.1;

/** The outside is a copy of the inside. */
export const extrapolate: BoundaryType = {
  role: "open",
  keys: {},
  create: () => ({
    recallsInitial: true,
    close: (point) => ({ outside: relaxed(point), surface: point.nearest, impedance: point.cell.impedance }),
  }),
};

/**
 * Under gravity a plain copy reflects waves with a gain, since the gas outside rises and falls with that inside. So the
 * incoming sound wave p - Z u·n is drawn back to its initial value. Its pressure counts only where gravity crosses the
 * face, so that a flow which varies with height alone passes along the sides untouched.
 */
function relaxed(point: BoundaryPoint): Primitive {
  const { around, nearest, drift, cell, normal: n, depth } = point;
  if (!drift) return around;
  const { gradPhi: g, dt } = drift;
  const change = plus(drift.change, minus(around, nearest));
  const { drho, dp, crossing } = equations({
    ...{ RELAXATION, LARGE, p0: drift.initial.shiftedP, g, n, dt, depth, c: cell.c, Z: cell.impedance },
    ...{ u: around.u, rho: around.drho, p: around.dp, uChange: change.u, pChange: change.dp },
  })`
    # The copy is renewed once a step, or as sound crosses the cell.
    perGravity = RELAXATION*(dt + depth/c)/c
    incoming = min(1, perGravity*abs(dot(g, n)))*pChange - min(1, perGravity*norm(g))*Z*dot(n, uChange)
    small = 1 / (1 + (max(abs(pChange)/p0, norm(uChange)/c) / LARGE)^4)
    dp = p - small*max(0, 1 - (dot(n, u)/c)^2)*incoming
    drho = rho + (dp - p)/c^2
    crossing = abs(dot(g, n)) / max(norm(g), 1e-300)`;
  return withInitialEntropy({ ...around, drho, dp }, point, crossing);
}
