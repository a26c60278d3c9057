import { valuesAt } from "../case/formulas.ts";
import type { PreparedCase } from "../case/prepare.ts";
import { type Frame, frameOf } from "../results/result.ts";
import type { Simulation } from "../simulation/simulation.ts";

/** The present fields as results hold them, in all cells or in those listed. */
export type FrameReader = (cells?: Int32Array) => Frame;

export function frameReader({ setup, background }: PreparedCase, simulation: Simulation): FrameReader {
  const { count, centroid } = setup.mesh.cells;
  // With `balance: none` the simulation has no background, but results still show the departures from it.
  const rest = background && !setup.background ? valuesAt([background.rho, background.p], centroid) : undefined;
  return (cells) => {
    const fields = simulation.fields(cells);
    const departure = (whole: Float64Array, base: Float64Array): Float64Array =>
      whole.map((value, i) => value - base[cells ? cells[i] : i]);
    const departures = rest && { drho: departure(fields.rho, rest[0]), dp: departure(fields.p, rest[1]) };
    return frameOf({ ...fields, ...departures }, cells?.length ?? count);
  };
}
