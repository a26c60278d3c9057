import { constantValue, type Scalar } from "../formula/scalar.ts";
import { sampler } from "../kernel/sample.ts";
import type { Source } from "../kernel/storage.ts";
import type { Team } from "../kernel/team.ts";
import type { Rest } from "../physics/model.ts";
import type { Problem } from "./problem.ts";

export type RestSources = Readonly<Record<keyof Rest, Source>>;

/** The background and the potential at the centroid of every cell and face. */
export interface RestState {
  readonly cells: RestSources;
  readonly faces: RestSources;
}

export function sampleRest(team: Team, { mesh, background, potential }: Problem): RestState {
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
  return { cells: at(mesh.cells.centroid), faces: at(mesh.faces.centroid) };
}
