import type { Model } from "../../physics/model.ts";
import { waterOf } from "../../physics/water.ts";
import type { Complaint } from "../grid/fault.ts";
import { brief, wouldBecome } from "../grid/fault.ts";
import type { Explanation } from "../system/system.ts";
/** As `System.explain`. */
export function explain(model: Model, ...[what, fields]: Parameters<Explanation>): Complaint {
  const water = waterOf(model);
  const [density, rho] = water ? ["h", fields.h] : ["rho", fields.rho];
  const { u, p = ((water?.g ?? 0) * rho ** 2) / 2 } = fields;
  if (what === "collapse") {
    const [variable, value] = u ** 2 > p / rho ? ["u", u] : [density, rho];
    return { variable, problem: `is ${brief(value)} with p = ${brief(p)}, and the time step has collapsed` };
  }
  if (!(rho > 0 && rho < Infinity)) return wouldBecome(density, rho);
  if (!Number.isFinite(u)) return wouldBecome("u", u);
  if (water) return { variable: "h", problem: `would become ${brief(rho)}, which counts as dry` };

  const { range, pInf } = model.eos;
  const outside = range ? `outside ${range.description}` : "";
  const unknown = `could not be found from the energy at rho = ${brief(rho)}${outside && `; it may be ${outside}`}`;
  const stray = `would become ${brief(p)} with rho = ${brief(rho)}, which is ${outside}`;
  if (Number.isNaN(p)) return { variable: "p", problem: unknown };
  return p > -pInf && p < Infinity ? { variable: "p", problem: stray } : wouldBecome("p", p);
}
