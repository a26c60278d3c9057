import { f, vec } from "../../../formula/notation.ts";
import { type Scalar, ZERO } from "../../../formula/scalar.ts";
import { minus, scale, sum } from "../../../formula/tree.ts";
import { inTurn, type Reduction, type Store } from "../../../kernel/kernel.ts";
import type { Field } from "../../../kernel/storage.ts";
import type { Conserved, FaceMotion, Primitive } from "../../../physics/model.ts";
import { thermodynamics } from "../../../physics/thermodynamics.ts";
import { close } from "../../fluid/boundary-states.ts";
import type { Cell } from "../../grid/cell.ts";
import type { BoundaryFace, Face, FaceSide } from "../../grid/face.ts";
import type { ImplicitReport } from "../implicit/implicit.ts";
import type { Transport } from "../transport.ts";
import { CoupledAcoustics } from "./coupled.ts";
import {
  boundaryResponse,
  faceImpedance,
  type Increment,
  innerResponse,
  noIncrement,
  type Response,
} from "./motion.ts";

/** A face's motion, and what it passes, whole, while it moves with the fluid. */
interface LagrangianFlux extends Pick<FaceMotion, "speed" | "pressure"> {
  readonly volume: Scalar;
  readonly passed: Conserved;
}

/**
 * The first-order Lagrange-projection update of Chalons, Girardin and Kokh (2016), (5.27) to (5.30), with the energy
 * of Padioleau et al. (2019), (11). Cells first move with their faces, and it is that state which the faces then carry.
 */
export class TwoStep {
  /** The largest Σ A a/(2ρV), since the paper's a can be far above a light cell's own; and the largest g/c. */
  readonly rates: () => Record<"sound" | "cutoff", number>;
  readonly #coupled: CoupledAcoustics | undefined;
  readonly #lagrangianFluxes: Field<LagrangianFlux>;
  readonly #moved: Field<Primitive>;
  readonly #share: () => void;
  readonly #flux: () => Record<"advectionRate", number>;
  readonly #project: () => void;

  constructor(
    readonly transport: Transport,
    isImplicit: boolean,
  ) {
    const { flow } = transport;
    const { grid, state } = flow;
    this.#coupled = isImplicit ? new CoupledAcoustics(flow) : undefined;
    this.#lagrangianFluxes = grid.faceField({
      speed: ZERO,
      pressure: ZERO,
      volume: ZERO,
      passed: flow.conserved.shape,
    });
    this.#moved = grid.cellField(state.shape);
    this.#share = grid.exchange({ cells: [state, flow.firstOrder] });
    this.#flux = grid.eachFace(
      "fluxes",
      (face, store) => this.#move(face, innerResponse(flow, face), store),
      (face, store) => this.#move(face, boundaryResponse(flow, face), store),
    );
    this.#project = inTurn(
      grid.eachCell("half step", (cell, store) => this.#follow(cell, store)),
      grid.exchange({ cells: [this.#moved] }),
      grid.eachFace(
        "fluxes",
        (face, store) => this.#carry(face, this.#atFace(face.right), store),
        (face, store) => this.#carry(face, this.#outside(face), store),
      ),
    );
    this.rates = this.#rateMeter();
  }

  /** May throw a `SolveError` if it is implicit. */
  computeFluxes(): ImplicitReport {
    this.#share();
    const iterations = this.#coupled?.solve() ?? 0;
    const { advectionRate } = this.#flux();
    this.#project();
    return { advectionRate, iterations };
  }

  #move(face: Face, response: Response, store: Store): Record<"advectionRate", Reduction> {
    const { flow } = this.transport;
    const increment = ({ cell }: FaceSide): Increment => this.#coupled?.increments.at(cell) ?? noIncrement(flow);
    const { speed, pressure } = response(increment(face.left), increment(face.right));
    const volume = f`${face.area} * ${speed}`;
    const momentum = vec`${face.area} * ${pressure} * ${face.normal}`;
    const passed = { mass: ZERO, momentum, energy: f`${volume} * (${face.background.p} + ${pressure})` };
    store(this.#lagrangianFluxes.at(face), { speed, pressure, volume, passed });
    return {
      advectionRate: ["max", this.#coupled ? f`abs(${speed}) * ${flow.grid.spacing(face).areaPerVolume}` : ZERO],
    };
  }

  /** J Ũ = U - dt div(0, Π* n, Π* u*) + dt (0, -ρ'∇φ, 0), where the cell has expanded by the factor J. */
  #follow(cell: Cell, store: Store): void {
    const { grid, conserved, hydrostatic, stateAt, dt } = this.transport.flow;
    const { model } = grid.problem;
    const gravitySource = hydrostatic.gravitySource(cell, stateAt(cell));
    const outflow = sum(cell.sides, ({ sign, face }) => scale(sign, this.#lagrangianFluxes.at(face)));
    const { volume, passed } = scale(f`${dt} / ${cell.volume}`, outflow);
    // The background, which the conserved variables leave out, thins too.
    const lost = {
      ...scale(volume, model.conservedBackground(cell.background)),
      momentum: vec`-${dt} * ${gravitySource}`,
    };
    const moved = scale(f`1 / (1 + ${volume})`, minus(minus(conserved.at(cell), passed), lost));
    store(this.#moved.at(cell), model.primitive(moved, cell.background));
    store(this.transport.gravitySource.at(cell), gravitySource);
  }

  #atFace(faceSide: FaceSide): Primitive {
    return this.transport.flow.hydrostatic.atFace(this.#moved.at(faceSide.cell), faceSide);
  }

  #outside(face: BoundaryFace): Primitive {
    const { flow } = this.transport;
    return close(flow, face, (cell) => this.#moved.at(cell), flow.halfTime, this.#atFace(face.left)).outside;
  }

  #carry(face: Face, right: Primitive, store: Store): void {
    this.transport.carry(face, this.#lagrangianFluxes.at(face), [this.#atFace(face.left), right], store);
  }

  #rateMeter(): TwoStep["rates"] {
    const { flow } = this.transport;
    const { grid } = flow;
    const impedances = grid.faceField(ZERO);
    const impedance = (face: Face, store: Store): void =>
      store(impedances.at(face), f`${face.area} * ${faceImpedance(flow, face)}`);
    const fill = inTurn(this.#share, grid.eachFace("step size", impedance, impedance));
    const measure = grid.eachCell("step size", (cell) => {
      const { rho, c } = thermodynamics(grid.problem.model, flow.stateAt(cell), cell.background);
      return {
        sound: ["max", f`${sum(cell.sides, ({ face }) => impedances.at(face))} / (2 * ${rho} * ${cell.volume})`],
        cutoff: ["max", f`norm(${cell.gradPhi}) / ${c}`],
      };
    });
    return () => {
      fill();
      return measure();
    };
  }
}
