import { constantValue, type Scalar } from "../formula/scalar.ts";
import { sampler } from "../kernel/sample.ts";
import type { Source } from "../kernel/storage.ts";
import type { Team } from "../kernel/team.ts";
import type { Rest } from "../physics/model.ts";
import type { Layout } from "./layout.ts";
import type { Problem } from "./problem.ts";

export type RestSources = Readonly<Record<keyof Rest, Source>>;

/** The background and the potential at the centroid of every cell and face. */
export interface RestState {
  readonly cells: RestSources;
  readonly faces: RestSources;
  /** φ on a face less φ in one of its cells; and the same for the cell across it, or 0 at a physical boundary. */
  lift(cell: number, face: number): number;
  oppositeLift(cell: number, face: number): number;
}

export function sampleRest(team: Team, layout: Layout, { mesh, background, potential }: Problem): RestState {
  const formulas = [background.rho, background.p, potential];
  const varying = formulas.filter((formula) => constantValue(formula) === undefined);
  const sample = sampler(team, varying);
  const at = (points: Float64Array): RestSources => {
    const columns = sample(points);
    const source = (formula: Scalar): Source => {
      const [constant, column] = [constantValue(formula), columns[varying.indexOf(formula)]];
      return constant === undefined ? (item) => column[item] : () => constant;
    };
    return { rho: source(background.rho), p: source(background.p), potential: source(potential) };
  };
  const [cells, faces] = [at(mesh.cells.centroid), at(mesh.faces.centroid)];
  if (constantValue(potential) !== undefined) return { cells, faces, lift: () => 0, oppositeLift: () => 0 };
  const lift = (cell: number, face: number): number => faces.potential(face) - cells.potential(cell);
  const oppositeLift = (cell: number, face: number): number => {
    const other = layout.across(cell, face);
    return other < 0 ? 0 : lift(other, layout.partner(face) < 0 ? face : layout.partner(face));
  };
  return { cells, faces, lift, oppositeLift };
}
