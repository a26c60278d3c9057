// Locates a fault, once a reduction has shown that something is wrong.

import { argMaxOver } from "../../kernel/ranks.ts";
import type { Field } from "../../kernel/storage.ts";
import type { BlockSystem } from "../../linear/block-system.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { Moments } from "../../physics/radiation/m1.ts";
import type { FluidGrid } from "../fluid/problem.ts";
import { brief, type Fault } from "../grid/fault.ts";
import type { Layout } from "../grid/layout.ts";

type Numbers = Pick<Field<unknown>, "values" | "width">;

/** The first number of each record of `cells` is the opacity. */
type Inputs = Readonly<Record<"cells" | "temperature" | "faceOpacity", Numbers>>;

const NEED = "and must be finite and not negative";
const isBad = (value: number): boolean => !(value >= 0 && value < Infinity);

/** A boundary's Tr or an opacity that cannot be used, on this rank. */
export function badInput(layout: Layout, { cells, temperature, faceOpacity }: Inputs): Fault | undefined {
  for (const { name, start, count } of layout.mesh.patches) {
    for (let face = start; face < start + count; face++) {
      const value = temperature.values[layout.beyond(face)];
      if (!isBad(value)) continue;
      const problem = `is ${brief(value)} on the boundary "${name}", ${NEED}`;
      return { variable: "Tr", position: pointAt(layout.mesh.faces.centroid, face), problem, boundary: name };
    }
  }
  const { faceStart, centroid } = layout.mesh.cells;
  for (let cell = 0; cell < layout.ownCells; cell++) {
    const onFaces = faceOpacity.values.subarray(faceStart[cell], faceStart[cell + 1]);
    const value = [cells.values[cell * cells.width], ...onFaces].find(isBad);
    if (value === undefined) continue;
    const problem = `is ${brief(value)} in or beside gas with T = ${brief(temperature.values[cell])}, ${NEED}`;
    return { variable: "opacity", position: pointAt(centroid, cell), problem };
  }
  return undefined;
}

/** Names the cell with the largest weighted residual; the first that is not finite, if any. */
export function unsolved({ team, layout }: FluidGrid, { rhs, weights }: BlockSystem<Moments>, why: string): Fault {
  const size = (at: number): number => Math.abs(rhs.values[at] * weights.values[at]);
  let worst = 0;
  for (let at = 1; at < rhs.values.length && !Number.isNaN(size(worst)); at++) {
    if (!(size(at) <= size(worst))) worst = at;
  }
  const here = pointAt(layout.mesh.cells.centroid, Math.floor(worst / rhs.width));
  const position = argMaxOver(team.ranks, here, Number.isNaN(size(worst)) ? Infinity : size(worst));
  return { variable: "Er", position, problem: `could not be solved for, even with far shorter steps (${why})` };
}
