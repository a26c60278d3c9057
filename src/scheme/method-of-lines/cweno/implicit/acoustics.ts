import { linearise } from "../../../../formula/linearise.ts";
import { f, vec } from "../../../../formula/notation.ts";
import { constantValue, ONE, type Scalar, type Vector, ZERO } from "../../../../formula/scalar.ts";
import { dot, minus, plus, scale, sum, zeros } from "../../../../formula/tree.ts";
import { inTurn, kernel, type Store } from "../../../../kernel/kernel.ts";
import type { Index } from "../../../../kernel/place.ts";
import { type Field, type Table, Uniform } from "../../../../kernel/storage.ts";
import { tabulate } from "../../../../kernel/tabulate.ts";
import { pseudoDensity } from "../../../fluid/pseudo-density.ts";
import type { Cell } from "../../../grid/cell.ts";
import type { Face } from "../../../grid/face.ts";
import { runsOf, type WideCell } from "../cells.ts";
import type { FluidReconstruction } from "../fluid.ts";
import { evaluator, leastSquares } from "../polynomial.ts";
import type { Links } from "./links.ts";

/**
 * The faces' speeds and pressure forces at third order, as linear functions of the cells' mean pressures.
 *
 * Under gravity the force is -β∇(p/β), where β is the background's compression: the weight that the pressure itself
 * brings is implicit, and only buoyancy is not. Each cell reconstructs the departure from its own multiple of β, so
 * that a change of level, which slow flow hardly resists, drives nothing at all.
 */
export class Acoustics {
  /** The pressures that are tried. */
  readonly trial: Field<Scalar>;
  /** The cells' mean velocities at the end of the stage, but for the pressure. */
  readonly velocities: Field<Vector>;
  /** 1, or 0 to find only what the trial adds. */
  readonly isWhole: Uniform;
  /** For each face, its speed less that of its link. */
  readonly gains: Field<Scalar>;
  /** Call once the velocities are set; and once the trial is, to renew the gains. */
  readonly carryVelocities: () => void;
  readonly respond: () => void;
  /** Like `respond`, and also sets the `force` on each face. */
  readonly press: () => void;
  /** A formula of position. */
  readonly beta: Scalar;
  readonly #betas: Field<Scalar> | undefined;
  /** By side, outwards: the mean speed from `velocities`; the mean pressure and its unbalanced slope; its force. */
  readonly #speeds: Field<Scalar>;
  readonly #pressures: Field<{ value: Scalar; slope: Scalar }>;
  readonly #forces: Field<Vector>;
  readonly #stratification: Table<Vector> | undefined;

  constructor(
    readonly reconstruction: FluidReconstruction,
    readonly links: Links,
  ) {
    const { cells, inCells, onFaces, problem } = reconstruction;
    const { grid } = problem;
    const { axes } = grid.layout.mesh;
    const vector = zeros(axes.length);
    const { p } = grid.problem.background;
    this.beta = constantValue(p) === undefined ? pseudoDensity(grid.problem, p) : ONE;
    this.trial = grid.cellField(ZERO);
    this.velocities = grid.cellField(vector);
    this.isWhole = new Uniform(grid.team.heap);
    this.gains = grid.faceField(ZERO);
    this.#speeds = grid.sideField(ZERO);
    this.#pressures = grid.sideField({ value: ZERO, slope: ZERO });
    this.#forces = grid.sideField(vector);
    if (this.beta !== ONE) {
      const [betas, stratification] = [grid.cellField(ZERO), grid.cellTable(vector)];
      [this.#betas, this.#stratification] = [betas, stratification];
      grid.eachCell("pressure", (cell, store) => {
        const mean = inCells.mean(this.beta, cell);
        const force = sum(cell.sides, ({ face, sign }) =>
          scale(sign, this.#forceOf(face, onFaces.at(this.beta, face))),
        );
        store([betas.at(cell), stratification.at(cell)], [mean, vec`${force} / (${cell.volume} * ${mean})`]);
      })();
      grid.exchange({ cells: [betas] })();
    }

    const normals = new Map(cells.map((cell) => [cell, this.#tabulateNormals(cell)]));
    const spread = (withForces: boolean): (() => void) =>
      inTurn(
        grid.exchange({ cells: [this.trial] }),
        kernel(grid.team, "pressure", cells, (cell, store) =>
          this.#spread(cell, normals.get(cell) as Vector[], withForces, store),
        ),
        grid.exchange({ sides: [this.#pressures, ...(withForces ? [this.#forces] : [])] }),
        gain,
      );
    const gain = grid.eachFace(
      "pressure",
      (face, store) => store(this.gains.at(face), this.#innerGain(face)),
      (face, store) => store(this.gains.at(face), this.#boundaryGain(face)),
    );
    this.respond = spread(false);
    this.press = spread(true);
    this.carryVelocities = inTurn(
      grid.exchange({ cells: [this.velocities] }),
      kernel(grid.team, "pressure", cells, (cell, store) => this.#carryVelocity(cell, store)),
      grid.exchange({ sides: [this.#speeds] }),
    );
  }

  meanBeta(cell: Index): Scalar {
    return this.#betas?.at(cell) ?? ONE;
  }

  /** ∇β/β, as the faces see it. */
  stratification(cell: Cell): Vector {
    return this.#stratification?.at(cell) ?? this.velocities.shape;
  }

  /** On the whole face, from left to right. Light gas gives way, so the face has its pressure. */
  innerForce(face: Face): Vector {
    const { share } = this.links.field.at(face);
    return vec`(1 - ${share}) * ${this.#forces.at(face.left.side)} - ${share} * ${this.#forces.at(face.right.side)}`;
  }

  boundaryForce(face: Face): Vector {
    const { speed, push, conductance } = this.links.field.at(face);
    const unhindered = f`${this.#speeds.at(face.left.side)} - ${push} * ${this.#pressures.at(face.left.side).slope}`;
    const excess = f`(${unhindered} - (${speed} + ${this.gains.at(face)})) / ${conductance}`;
    return vec`${this.#forces.at(face.left.side)} + ${excess} * ${face.area} * ${face.normal}`;
  }

  #innerGain(face: Face): Scalar {
    const { speed, push, conductance, share } = this.links.field.at(face);
    const [L, R] = [face.left, face.right].map(({ side }) => ({
      ...this.#pressures.at(side),
      u: this.#speeds.at(side),
    }));
    return f`${this.isWhole} * (${share} * ${L.u} - (1 - ${share}) * ${R.u} - ${speed})
      - ${push} * (${L.slope} - ${R.slope}) / 2 - ${conductance} * (${R.value} - ${L.value})`;
  }

  #boundaryGain(face: Face): Scalar {
    const { speed, push, conductance, share, imposed } = this.links.field.at(face);
    const { value, slope } = this.#pressures.at(face.left.side);
    return f`${this.isWhole} * (${share} * ${this.#speeds.at(face.left.side)} + ${imposed} - ${speed})
      + ${share} * (${conductance} * ${value} - ${push} * ${slope})`;
  }

  #carryVelocity(cell: WideCell, store: Store): void {
    const { inCells, onFaces, problem } = this.reconstruction;
    const own = this.velocities.at(cell);
    const polynomial = this.#fit(
      cell,
      cell.members.map((member) => minus(this.reconstruction.turned(this.velocities.at(member.cell), member), own)),
    );
    const valueAt = evaluator(cell, inCells.weights(cell));
    for (const [s, side] of cell.sides.entries()) {
      const normals = onFaces.normals(side.face, problem.grid.layout.mesh.axes);
      const speeds = cell.onSides[s].map((point, q) => dot(normals[q], plus(own, valueAt(polynomial, point))));
      store(this.#speeds.at(side.own), scale(side.sign, dot(onFaces.shares(side.face), speeds)));
    }
  }

  #spread(cell: WideCell, normals: readonly Vector[], withForces: boolean, store: Store): void {
    const { inCells, onFaces } = this.reconstruction;
    const level = f`${this.trial.at(cell)} / ${this.meanBeta(cell)}`;
    const polynomial = this.#fit(
      cell,
      cell.members.map(({ cell: other }) => f`${this.trial.at(other)} - ${level} * ${this.meanBeta(other)}`),
    );
    const valueAt = evaluator(cell, inCells.weights(cell));
    for (const [s, { own, face, sign, area }] of cell.sides.entries()) {
      const shares = onFaces.shares(face);
      const departures = cell.onSides[s].map((point) => valueAt(polynomial, point));
      const values = onFaces.at(this.beta, face).map((beta, q) => f`${level} * ${beta} + ${departures[q]}`);
      const rise = linearise((point) => valueAt(polynomial, point), dot(shares, cell.onSides[s]))(normals[s]);
      const slope = f`${rise} - ${dot(shares, departures)} * dot(${area}, ${this.stratification(cell)}) / norm(${area})`;
      store(this.#pressures.at(own), { value: dot(shares, values), slope });
      if (withForces) store(this.#forces.at(own), scale(sign, this.#forceOf(face, values)));
    }
  }

  #fit<T>(cell: WideCell, differences: readonly T[]): readonly T[] {
    return scale(f`1 - ${this.reconstruction.unknowns.firstOrder.at(cell)}`, leastSquares(cell, differences));
  }

  /** ∫ p n over a face. */
  #forceOf(face: Index, pressures: Vector): Vector {
    const { onFaces, problem } = this.reconstruction;
    return dot(vec`${onFaces.weights(face)} * ${pressures}`, onFaces.normals(face, problem.grid.layout.mesh.axes));
  }

  /** The outward normals of the sides, in local coordinates. */
  #tabulateNormals({ range, design, sides }: WideCell): Vector[] {
    const { stencil, problem } = this.reconstruction;
    const { layout, team } = problem.grid;
    const { cells, faces, dimension } = layout.mesh;
    const fill = (row: Float64Array, cell: number): void => {
      stencil.moveTo(cell, design.slots);
      for (let i = 0; i < row.length; i++) {
        const face = cells.faces[cells.faceStart[cell] + Math.floor(i / dimension)];
        row[i] = layout.sign(cell, face) * stencil.local(i % dimension, faces.normal, 3 * face);
      }
    };
    return runsOf(dimension, tabulate(team.heap, range, { width: sides.length * dimension, fill }));
  }
}
