import { constantValue, type Scalar, toScalar } from "../formula/scalar.ts";
import type { Heap } from "../kernel/heap.ts";
import type { Range } from "../kernel/place.ts";
import { sampler } from "../kernel/sample.ts";
import { tabulate } from "../kernel/tabulate.ts";
import type { Team } from "../kernel/team.ts";
import type { Rest } from "../physics/model.ts";
import type { Layout } from "./layout.ts";
import type { Problem } from "./problem.ts";

/** The background and the potential at some points. A column of length 1 holds a constant. */
class RestValues {
  constructor(readonly columns: Readonly<Record<keyof Rest, Float64Array>>) {}

  rho(item: number): number {
    return entry(this.columns.rho, item);
  }

  p(item: number): number {
    return entry(this.columns.p, item);
  }

  potential(item: number): number {
    return entry(this.columns.potential, item);
  }
}

const entry = (column: Float64Array, item: number): number => column[column.length > 1 ? item : 0];

/** The background and the potential at the centroid of every cell and face. */
export class RestState {
  readonly cells: RestValues;
  readonly faces: RestValues;
  readonly hasGravity: boolean;
  /** Whether the background varies at all. */
  readonly isLayered: boolean;

  constructor(
    team: Team,
    readonly layout: Layout,
    { mesh, background, potential }: Problem,
  ) {
    const formulas = [background.rho, background.p, potential];
    const varying = formulas.filter((formula) => constantValue(formula) === undefined);
    const sample = sampler(team, varying);
    const at = (points: Float64Array): RestValues => {
      const sampled = sample(points);
      const column = (formula: Scalar): Float64Array =>
        sampled[varying.indexOf(formula)] ?? Float64Array.of(constantValue(formula) as number);
      return new RestValues({ rho: column(background.rho), p: column(background.p), potential: column(potential) });
    };
    this.cells = at(mesh.cells.centroid);
    this.faces = at(mesh.faces.centroid);
    this.hasGravity = [this.cells, this.faces].some(({ columns }) =>
      columns.potential.some((phi) => phi !== this.cells.potential(0)),
    );
    this.isLayered = varying.includes(background.rho) || varying.includes(background.p);
  }

  /** φ on a face less φ in one of its cells. */
  lift(cell: number, face: number): number {
    return this.faces.potential(face) - this.cells.potential(cell);
  }

  /** The same for the cell across the face, or 0 at a physical boundary. */
  oppositeLift(cell: number, face: number): number {
    const [other, partner] = [this.layout.across(cell, face), this.layout.partner(face)];
    return other < 0 ? 0 : this.lift(other, partner < 0 ? face : partner);
  }
}

export function tabulateRest(heap: Heap, range: Range, { columns }: RestValues): Rest {
  const varying = Object.values(columns).filter(({ length }) => length > 1);
  const scalars = tabulate(heap, range, {
    width: varying.length,
    fill(row, item): void {
      for (let c = 0; c < varying.length; c++) row[c] = varying[c][item];
    },
  });
  const scalar = (column: Float64Array): Scalar => scalars[varying.indexOf(column)] ?? toScalar(column[0]);
  return { rho: scalar(columns.rho), p: scalar(columns.p), potential: scalar(columns.potential) };
}
