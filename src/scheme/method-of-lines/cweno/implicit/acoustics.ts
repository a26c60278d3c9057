import { linearise } from "../../../../formula/linearise.ts";
import { equations, f, vec } from "../../../../formula/notation.ts";
import { constantValue, ONE, type Scalar, type Vector, ZERO } from "../../../../formula/scalar.ts";
import { dot, minus, plus, scale, sum, zeros } from "../../../../formula/tree.ts";
import { inTurn, kernel, type Store } from "../../../../kernel/kernel.ts";
import type { Index } from "../../../../kernel/place.ts";
import { type Field, type Table, Uniform } from "../../../../kernel/storage.ts";
import { tabulate } from "../../../../kernel/tabulate.ts";
import { pseudoDensity } from "../../../fluid/pseudo-density.ts";
import type { Cell } from "../../../grid/cell.ts";
import type { Face } from "../../../grid/face.ts";
import { runsOf, type StencilCell } from "../cells.ts";
import type { FluidReconstruction } from "../fluid.ts";
import { evaluator, leastSquares } from "../polynomial.ts";
import type { LinearisedFluxes } from "./linearised-fluxes.ts";

/**
 * The faces' speeds and pressure forces at third order, as linear functions of the cells' mean pressures.
 *
 * Under gravity the force is -β∇(p/β), where β is the background's pseudo-density: the weight of the gas that the
 * pressure compresses is implicit, and only buoyancy is explicit. Each cell reconstructs the departure from its own
 * multiple of β, so that the near-null mode p ∝ β drives no flow at all.
 */
export class Acoustics {
  /** The pressures to which the operator is applied. */
  readonly trial: Field<Scalar>;
  /** The cells' mean velocities at the end of the stage, but for the pressure. */
  readonly velocities: Field<Vector>;
  /** 1 for the full affine map, or 0 for its linear part alone. */
  readonly affine: Uniform;
  /** For each face, u* less the explicit state's normal velocity. */
  readonly du: Field<Scalar>;
  /** Call after setting `velocities`. */
  readonly reconstructVelocities: () => void;
  /** Sets `du` from `trial`. */
  readonly computeSpeeds: () => void;
  /** The same, and also finds the pressure force on each face. */
  readonly computeForces: () => void;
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
    readonly linearised: LinearisedFluxes,
  ) {
    const { cells, inCells, onFaces, problem } = reconstruction;
    const { grid } = problem;
    const { axes } = grid.layout.mesh;
    const vector = zeros(axes.length);
    const { p } = grid.problem.background;
    this.beta = constantValue(p) === undefined ? pseudoDensity(grid.problem, p) : ONE;
    this.trial = grid.cellField(ZERO);
    this.velocities = grid.cellField(vector);
    this.affine = new Uniform(grid.team.heap);
    this.du = grid.faceField(ZERO);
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
    const evaluate = (withForces: boolean): (() => void) =>
      inTurn(
        grid.exchange({ cells: [this.trial] }),
        kernel(grid.team, "pressure", cells, (cell, store) =>
          this.#evaluate(cell, normals.get(cell) as Vector[], withForces, store),
        ),
        grid.exchange({ sides: [this.#pressures, ...(withForces ? [this.#forces] : [])] }),
        computeDu,
      );
    const computeDu = grid.eachFace(
      "pressure",
      (face, store) => store(this.du.at(face), this.#innerDu(face)),
      (face, store) => store(this.du.at(face), this.#boundaryDu(face)),
    );
    this.computeSpeeds = evaluate(false);
    this.computeForces = evaluate(true);
    this.reconstructVelocities = inTurn(
      grid.exchange({ cells: [this.velocities] }),
      kernel(grid.team, "pressure", cells, (cell, store) => this.#reconstructVelocity(cell, store)),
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

  /** On the whole face, from left to right. The lighter side's pressure has the larger weight. */
  innerForce(face: Face): Vector {
    const { share } = this.linearised.field.at(face);
    return vec`(1 - ${share}) * ${this.#forces.at(face.left.side)} - ${share} * ${this.#forces.at(face.right.side)}`;
  }

  boundaryForce(face: Face): Vector {
    const { speed, mobility, conductance } = this.linearised.field.at(face);
    const freeSpeed = f`${this.#speeds.at(face.left.side)} - ${mobility} * ${this.#pressures.at(face.left.side).slope}`;
    const excess = f`(${freeSpeed} - (${speed} + ${this.du.at(face)})) / ${conductance}`;
    return vec`${this.#forces.at(face.left.side)} + ${excess} * ${face.area} * ${face.normal}`;
  }

  #innerDu(face: Face): Scalar {
    const { speed, mobility, conductance, share } = this.linearised.field.at(face);
    const [L, R] = [face.left, face.right].map(({ side }) => ({
      ...this.#pressures.at(side),
      u: this.#speeds.at(side),
    }));
    const sides = { uL: L.u, uR: R.u, pL: L.value, pR: R.value, slopeL: L.slope, slopeR: R.slope };
    return equations({ ...sides, affine: this.affine, u: speed, w: share, m: mobility, G: conductance })`
      du = affine * (w*uL - (1 - w)*uR - u) - m * (slopeL - slopeR) / 2 - G * (pR - pL)`.du;
  }

  #boundaryDu(face: Face): Scalar {
    const { speed, mobility, conductance, share, imposed } = this.linearised.field.at(face);
    const { value, slope } = this.#pressures.at(face.left.side);
    return f`${this.affine} * (${share} * ${this.#speeds.at(face.left.side)} + ${imposed} - ${speed})
      + ${share} * (${conductance} * ${value} - ${mobility} * ${slope})`;
  }

  #reconstructVelocity(cell: StencilCell, store: Store): void {
    const { inCells, onFaces } = this.reconstruction;
    const own = this.velocities.at(cell);
    const others = cell.members.map((member) => this.reconstruction.rotated(this.velocities.at(member.cell), member));
    const differences = others.map((other) => minus(other, own));
    const polynomial = this.#fit(cell, differences);
    const valueAt = evaluator(cell, inCells.weights(cell));
    for (const [s, side] of cell.sides.entries()) {
      const normals = onFaces.normals(side.face);
      const speeds = cell.onSides[s].map((point, q) => dot(normals[q], plus(own, valueAt(polynomial, point))));
      store(this.#speeds.at(side.own), scale(side.sign, dot(onFaces.shares(side.face), speeds)));
    }
  }

  #evaluate(cell: StencilCell, normals: readonly Vector[], withForces: boolean, store: Store): void {
    const { inCells, onFaces } = this.reconstruction;
    const level = f`${this.trial.at(cell)} / ${this.meanBeta(cell)}`;
    const differences = cell.members.map(({ cell: j }) => f`${this.trial.at(j)} - ${level} * ${this.meanBeta(j)}`);
    const polynomial = this.#fit(cell, differences);
    const valueAt = evaluator(cell, inCells.weights(cell));
    for (const [s, { own, face, sign, area }] of cell.sides.entries()) {
      const shares = onFaces.shares(face);
      const departures = cell.onSides[s].map((point) => valueAt(polynomial, point));
      const values = onFaces.at(this.beta, face).map((beta, q) => f`${level} * ${beta} + ${departures[q]}`);
      const normalSlope = linearise((point) => valueAt(polynomial, point), dot(shares, cell.onSides[s]))(normals[s]);
      const slope = f`${normalSlope} - ${dot(shares, departures)} * dot(${area}, ${this.stratification(cell)}) / norm(${area})`;
      store(this.#pressures.at(own), { value: dot(shares, values), slope });
      if (withForces) store(this.#forces.at(own), scale(sign, this.#forceOf(face, values)));
    }
  }

  #fit<T>(cell: StencilCell, differences: readonly T[]): readonly T[] {
    return scale(f`1 - ${this.reconstruction.unknowns.firstOrder.at(cell)}`, leastSquares(cell, differences));
  }

  /** ∫ p n over a face. */
  #forceOf(face: Index, pressures: Vector): Vector {
    const { onFaces } = this.reconstruction;
    return dot(vec`${onFaces.weights(face)} * ${pressures}`, onFaces.normals(face));
  }

  /** The outward normals of the sides, in local coordinates. */
  #tabulateNormals({ range, design, sides }: StencilCell): Vector[] {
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
