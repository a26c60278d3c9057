import { dependsOn } from "../../formula/inspect.ts";
import { constantValue, isZero, type Scalar, toScalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { TIME } from "../../formula/scope.ts";
import { zeros } from "../../formula/tree.ts";
import type { Heap } from "../../kernel/heap.ts";
import { type Kernel, kernel } from "../../kernel/kernel.ts";
import { type Index, own } from "../../kernel/place.ts";
import { onAnyRank } from "../../kernel/ranks.ts";
import { atPoint, sampler } from "../../kernel/sample.ts";
import { Field, Uniform } from "../../kernel/storage.ts";
import { type Precision, tabulatePoints } from "../../kernel/tabulate.ts";
import type { Team } from "../../kernel/team.ts";
import type { BackgroundState } from "../../physics/model.ts";
import type { Layout } from "./layout.ts";
import type { Background, GridSetup } from "./setup.ts";

/** What a background that flows or changes needs besides. */
interface MovingValues {
  readonly backgroundU: Field<Vector>;
  readonly renew: Kernel;
}

/** The background and the potential at some points. A column lies in the heap, or has length 1 and holds a constant. */
class BackgroundValues {
  constructor(
    readonly heap: Heap,
    readonly dimension: number,
    readonly columns: Readonly<Record<keyof BackgroundState, Float64Array>>,
    readonly moving?: MovingValues,
  ) {}

  rho(item: number): number {
    return entry(this.columns.rho, item);
  }

  p(item: number): number {
    return entry(this.columns.p, item);
  }

  potential(item: number): number {
    return entry(this.columns.potential, item);
  }

  at(index: Index): BackgroundState {
    const read = ({ buffer, length, byteOffset, 0: first }: Float64Array): Scalar =>
      buffer instanceof ArrayBuffer ? toScalar(first) : new Field(this.heap, length, ZERO, byteOffset).at(index);
    return { rho: read(this.columns.rho), p: read(this.columns.p), potential: read(this.columns.potential) };
  }

  backgroundU(index: Index): Vector {
    return this.moving?.backgroundU.at(index) ?? zeros(this.dimension);
  }
}

const entry = (column: Float64Array, item: number): number => column[column.length > 1 ? item : 0];

const isUnsteady = ({ rho, u = [], p }: Background): boolean =>
  [rho, ...u, p].some((formula) => dependsOn(formula, TIME));

export const isMoving = (background: Background): boolean => isUnsteady(background) || background.u !== undefined;

/** The background and the potential at the centroid of every cell and face. */
export class BackgroundField {
  readonly cells: BackgroundValues;
  readonly faces: BackgroundValues;
  readonly hasGravity: boolean;
  /** Whether the background varies at all; whether it flows or changes; and whether it changes. */
  readonly isLayered: boolean;
  readonly moves: boolean;
  readonly isUnsteady: boolean;
  /** Of areas and ΔΦ. With no background, they must balance a cell's whole weight to round-off. */
  readonly precision: Precision;
  readonly #now: Uniform;

  constructor(
    readonly team: Team,
    readonly layout: Layout,
    readonly problem: GridSetup,
  ) {
    const { mesh, background, potential } = problem;
    this.isUnsteady = isUnsteady(background);
    this.moves = isMoving(background);
    this.#now = new Uniform(team.heap);
    const formulas = this.moves ? [potential] : [background.rho, background.p, potential];
    const varying = formulas.filter((formula) => constantValue(formula) === undefined);
    const sample = sampler(team, varying, (count) => new Field(team.heap, count, ZERO).values);
    const at = (points: Float64Array): BackgroundValues => {
      const [sampled, moving] = [sample(points), this.moves ? this.#tabulateMoving(points) : undefined];
      const column = (formula: Scalar): Float64Array =>
        sampled[varying.indexOf(formula)] ?? Float64Array.of(constantValue(formula) as number);
      const [rho, p] = (["rho", "p"] as const).map((key) => moving?.[key].values ?? column(background[key]));
      return new BackgroundValues(team.heap, mesh.dimension, { rho, p, potential: column(potential) }, moving);
    };
    this.cells = at(mesh.cells.centroid);
    this.faces = at(mesh.faces.centroid);
    const [level] = team.ranks.allGatherValues(this.cells.potential(0));
    const slopes = [this.cells, this.faces].some(({ columns }) => columns.potential.some((phi) => phi !== level));
    this.hasGravity = onAnyRank(team.ranks, slopes) || Boolean(problem.hasChangingPotential);
    this.precision = this.hasGravity && isZero(background.rho) ? "double" : "single";
    this.isLayered = varying.includes(background.rho) || varying.includes(background.p);
  }

  /** That of an unsteady background's values. */
  get time(): number {
    return this.#now.value;
  }

  moveTo(time: number): void {
    if (!this.isUnsteady) return;
    this.#now.value = time;
    for (const { moving } of [this.cells, this.faces]) moving?.renew();
  }

  /** The background at any place and time. */
  at(position: Vector, time: Scalar): Required<Pick<Background, "rho" | "u" | "p">> {
    const { background, mesh } = this.problem;
    const at = (formula: Scalar): Scalar => atPoint(formula, position, time);
    return {
      rho: at(background.rho),
      u: mesh.axes.map((axis) => at(background.u?.[axis] ?? ZERO)),
      p: at(background.p),
    };
  }

  /** φ on a face less φ in one of its cells. */
  dPhi(cell: number, face: number): number {
    return this.faces.potential(face) - this.cells.potential(cell);
  }

  /** The same for the cell across the face, or 0 at a physical boundary. */
  oppositeDPhi(cell: number, face: number): number {
    const [other, partner] = [this.layout.across(cell, face), this.layout.partner(face)];
    return other < 0 ? 0 : this.dPhi(other, partner < 0 ? face : partner);
  }

  #tabulateMoving(points: Float64Array): MovingValues & Record<"rho" | "p", Field<Scalar>> {
    const { heap } = this.team;
    const range = { start: 0, count: points.length / 3 };
    const [rho, p] = [new Field(heap, range.count, ZERO), new Field(heap, range.count, ZERO)];
    const backgroundU = new Field(heap, range.count, zeros(this.problem.mesh.dimension));
    const position = tabulatePoints(heap, range, points);
    const renew = kernel(this.team, "background", [own(range)], (item, store) =>
      store({ rho: rho.at(item), u: backgroundU.at(item), p: p.at(item) }, this.at(position, this.#now)),
    );
    renew();
    return { rho, p, backgroundU, renew };
  }
}
