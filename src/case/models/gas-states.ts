// What the equation of state has to say about the states that a case gives.

import { InputError } from "../../base/errors.ts";
import { ONE, type Scalar } from "../../formula/scalar.ts";
import { pointAt } from "../../mesh/vector.ts";
import { showNumber, showPoint } from "../../mesh/wording.ts";
import type { EquationOfState } from "../../physics/eos/eos.ts";
import type { Boundary, BoundaryType, Kinds } from "../../scheme/boundaries/boundary.ts";
import type { Background } from "../../scheme/grid/setup.ts";
import { valuesAt } from "../formulas.ts";

type Fields = Boundary["formulas"];

/** The rounding of printed numbers. */
const AGREEMENT = 1e-5;

/** A liquid's pressure may be negative. */
export function kindsFor(eos: EquationOfState, kinds: Kinds): Kinds {
  return eos.pInf > 0 && kinds.p ? { ...kinds, p: "number" } : kinds;
}

/** In a barotropic gas the density decides the pressure, so one that is given can only be checked. */
export function withPressure(eos: EquationOfState, fields: Fields, points: Float64Array): Fields {
  const { rho, p } = fields as Partial<Record<string, Scalar>>;
  if (!eos.isBarotropic || !(rho || p)) return fields;
  if (!rho) throw new InputError("give rho, which decides the pressure of a barotropic gas");
  const law = eos.pressure(rho, ONE);
  const [stated, exact, bulkModulus] = valuesAt([p ?? law, law, eos.bulkModulus(rho, law)], points);
  const at = stated.findIndex((value, i) => Math.abs(value - exact[i]) > AGREEMENT * bulkModulus[i]);
  if (at < 0) return { ...fields, p: law };
  throw new InputError(
    `p is ${showNumber(stated[at])} at ${showPoint(pointAt(points, at))}, where the density of this barotropic gas ` +
      `gives ${showNumber(exact[at])}; give only the density`,
  );
}

/** A velocity that is left out is the background's. */
export function withBackgroundVelocity(type: BoundaryType, fields: Fields, background?: Background): Fields {
  return type.takesBackgroundVelocity?.(fields) && background?.u ? { u: background.u, ...fields } : fields;
}

/** A boundary's values, checked and completed. */
export function boundaryValues(eos: EquationOfState, type: BoundaryType, fields: Fields, points: Float64Array): Fields {
  // A gas without a temperature says so here, where the key can be blamed.
  if (eos.lacksTemperature && (fields.T || fields.totalTemperature)) eos.temperature(ONE, ONE);
  return type.isWholeState || (fields.rho && fields.p) ? withPressure(eos, fields, points) : fields;
}
