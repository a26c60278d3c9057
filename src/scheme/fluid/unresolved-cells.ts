import { equations, f, vec } from "../../formula/notation.ts";
import { isZero, ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { largest, plus, select, sum } from "../../formula/tree.ts";
import { inTurn, type Pass, type Store } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { allReduce } from "../../kernel/ranks.ts";
import type { Field } from "../../kernel/storage.ts";
import type { DensityAndPressure } from "../../physics/eos/eos.ts";
import type { BackgroundState, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Cell } from "../grid/cell.ts";
import type { Face } from "../grid/face.ts";
import { type Flow, VACUUM_RATIO } from "./flow.ts";
import { unbalancedGradPhi } from "./moving-background.ts";
import { positivityScaling, rarefaction } from "./positivity-scaling.ts";
import type { FluidGrid } from "./problem.ts";

/** A cell resolves a profile that keeps its density and pressure within these factors on the way to every face. */
const MAX_CONTRAST = { rho: 4, p: 16 };
/** Below this share of the background's density, the truncation error of the background's weight would outweigh the gas. */
const DRAINED = 0.01;

type Departures = Omit<Primitive, "u">;

/**
 * The cells at the edge of a vacuum or of a star, where the gas changes many times over within one cell. Hydrostatic
 * reconstruction would give their faces a negative state, or far more than they hold. They take first order instead,
 * with face states that are positive and bounded, and that leave a background at rest.
 */
export class UnresolvedCells {
  /** 1 in such a cell. */
  readonly flags: Field<Scalar>;
  /** Renews the flags. */
  readonly find: Pass;
  /** Each cell's background, for its faces and neighbours to read. */
  readonly #backgrounds: Field<DensityAndPressure>;

  constructor(readonly flow: Flow) {
    const { grid, state } = flow;
    this.flags = grid.cellField(ZERO);
    this.#backgrounds = grid.cellField({ rho: ZERO, p: ZERO });
    inTurn(
      grid.eachCell("background", (cell, store) => store(this.#backgrounds.at(cell), cell.background)),
      grid.exchange({ cells: [this.#backgrounds] }),
      grid.eachBoundaryFace(({ left, right }, store) =>
        store(this.#backgrounds.at(right.cell), this.#backgrounds.at(left.cell)),
      ),
    )();
    const flag = grid.eachCell("unresolved cells", (cell, store) => this.#flag(cell, store));
    const [shareStates, shareFlags] = [state, this.flags].map((field) => grid.exchange({ cells: [field] }));
    this.find = inTurn(shareStates, flag, shareFlags);
  }

  /** The background on a face, lowered to that of a cell which it would dwarf. */
  background({ background, left, right }: Face): BackgroundState {
    return this.#lowered(background, left.cell, right.cell).background;
  }

  /** The state goes to a face in proportion to the background there, but for a share that goes unchanged. */
  onFace(cell: Index, face: BackgroundState): Departures {
    const [{ drho, dp }, own] = [this.flow.state.at(cell), this.#shifted(this.#backgrounds.at(cell))];
    const { rho: rhoF, p: pF } = this.#shifted(face);
    const { moves, isUnsteady } = this.flow.grid.background;
    // A deficit in a moving background must not be more than the face has.
    if (moves && !isUnsteady)
      return {
        drho: f`${drho} * if(${drho} < 0, min(1, ${rhoF} / ${own.rho}), 1)`,
        dp: f`${dp} * if(${dp} < 0, min(1, ${pF} / ${own.p}), 1)`,
      };
    if (!this.#isLayered) return { drho, dp };
    const { drhoF, dpF } = equations({ drho, dp, rho0: own.rho, p0: own.p, rhoF, pF, s: this.#excess(cell) })`
      drhoF = (1 - s)*drho*rhoF/rho0 + s*(drho + rho0 - rhoF)
      # A slow oscillation keeps p'/ρ̄ level, but a cell that is losing all its pressure must lose it on the face too.
      ratio = pF/p0 + min(0, rhoF/rho0 - pF/p0) * min(1, 1 + dp/p0)^4
      dpF = (1 - s)*dp*ratio + s*(dp + p0 - pF)`;
    return { drho: drhoF, dp: dpF };
  }

  /** For the share in proportion, -∇φ is ∇p̄/ρ̄ of the faces, as in Thomann et al. (2019). An empty cell then has no weight. */
  gravitySource(cell: Cell): Vector {
    const { grid, state } = this.flow;
    const { drho } = state.at(cell);
    if (!this.#isLayered) return vec`-${drho} * ${cell.gradPhi}`;
    const force = sum(cell.sides, ({ area, face, neighbour }) => {
      const { background } = this.#lowered(grid.background.faces.at(face), cell, neighbour);
      return vec`${area} * (${background.p} - ${cell.background.p})`;
    });
    const [excess, { rho }] = [this.#excess(cell), cell.background];
    // The share in proportion has not felt the potential that the background leaves unbalanced, and a source gives ρ̄ its part.
    const unbalanced = vec`((1 - ${excess}) * (${rho} + ${drho}) - ${rho}) * ${unbalancedGradPhi(grid, cell)}`;
    return vec`((1 - ${excess}) * ${drho} / ${rho} - ${excess}) * ${force} / ${cell.volume}
      - ${excess} * (${rho} + ${drho}) * ${cell.gradPhi} - ${unbalanced}`;
  }

  /** The share of a cell's gas beyond twice the background. Only with that can a star's surface pass on to the next cell. */
  #excess(cell: Index): Scalar {
    const [{ drho, dp }, { rho, p }] = [this.flow.state.at(cell), this.#shifted(this.#backgrounds.at(cell))];
    return f`1 - 2 / (1 + max(1, ${drho} / ${rho}, ${dp} / ${p}))`;
  }

  get #isLayered(): boolean {
    const { background } = this.flow.grid;
    return background.isLayered && !background.moves;
  }

  #shifted({ rho, p }: DensityAndPressure): DensityAndPressure {
    return { rho, p: f`${p} + ${this.flow.grid.problem.model.eos.pInf}` };
  }

  #whole({ rho, p }: DensityAndPressure, { drho, dp }: Departures): DensityAndPressure {
    return this.#shifted({ rho: f`${rho} + ${drho}`, p: f`${p} + ${dp}` });
  }

  #lowered(face: BackgroundState, ...cells: [Index, Index]): { isLowered: Scalar; background: BackgroundState } {
    if (!this.#isLayered) return { isLowered: ZERO, background: face };
    const [left, right] = cells.map((cell) => this.#backgrounds.at(cell));
    const least = { rho: f`min(${face.rho}, ${left.rho}, ${right.rho})`, p: f`min(${face.p}, ${left.p}, ${right.p})` };
    const isLowered = dwarfs(this.#shifted(face), this.#shifted(least));
    return { isLowered, background: select(isLowered, { ...face, ...least }, face) };
  }

  #flag(cell: Cell, store: Store): void {
    const { grid, state, hydrostatic } = this.flow;
    const own = this.#whole(cell.background, state.at(cell));
    const thin = rarefaction(grid.problem, state.at(cell), cell.background);
    const vacuum = largest(
      cell.sides.map(({ neighbour, isInner }) => {
        // An unsteady background has moved on since it was stored.
        const level = grid.background.isUnsteady ? cell.background : this.#backgrounds.at(neighbour);
        const { rho, p } = this.#whole(level, state.at(neighbour));
        return f`${isInner()} && ${rho} > ${VACUUM_RATIO} * ${own.rho} && ${p} > ${VACUUM_RATIO} * ${own.p}`;
      }),
    );
    const differ = (a: DensityAndPressure, b: DensityAndPressure): Scalar => f`${dwarfs(a, b)} || ${dwarfs(b, a)}`;
    const isDrained = f`${own.rho} < ${DRAINED} * ${cell.background.rho}`;
    const steep = cell.sides.map(({ face, neighbour, here, backgroundChange }) => {
      // A moving background's flux is taken from every face's.
      if (grid.background.moves) return ZERO;
      const background = grid.background.faces.at(face);
      const scaling = positivityScaling(thin, cell.background, backgroundChange, here.dPhi);
      const profile = this.#whole(background, plus(hydrostatic.atFace(state.at(cell), here), scaling));
      const atRest = isZero(background.rho) ? ZERO : differ(this.#shifted(background), this.#shifted(cell.background));
      // Such a neighbour's small departures would set this cell's slopes.
      const isOutweighed = f`${this.#backgrounds.at(neighbour).rho} > ${MAX_CONTRAST.rho ** 2} * ${own.rho}`;
      return f`${differ(profile, own)} || ${atRest} || ${isDrained} || ${isOutweighed} || ${this.#lowered(background, cell, neighbour).isLowered}`;
    });
    // Where friction stops sound within a cell, gas seeps or drifts, and the profile already allows for that.
    const { c } = thermodynamics(grid.problem.model, state.at(cell), cell.background);
    const isFree = grid.problem.friction
      ? f`${this.flow.forces.rate(cell, state.at(cell))} < ${c} * ${cell.inverseWidth}`
      : ONE;
    store(this.flags.at(cell), f`${isFree} * ${largest([vacuum, ...steep])}`);
  }
}

const dwarfs = (a: DensityAndPressure, b: DensityAndPressure): Scalar =>
  f`${a.rho} > ${MAX_CONTRAST.rho} * ${b.rho} || ${a.p} > ${MAX_CONTRAST.p} * ${b.p}`;

/** The most that a background at rest changes from a cell to an inner face, as a multiple of what a cell resolves. */
export function backgroundContrast({ background, problem, layout, team }: FluidGrid): number {
  if (!background.isLayered || background.moves) return 0;
  const [{ cells, faces }, { pInf }] = [background, problem.model.eos];
  const { owner, neighbour, interiorCount } = layout.mesh.faces;
  const factor = (a: number, b: number): number => Math.max(a / b, b / a);
  const contrast = (cell: number, face: number): number =>
    Math.max(
      factor(faces.rho(face), cells.rho(cell)) / MAX_CONTRAST.rho,
      factor(faces.p(face) + pInf, cells.p(cell) + pInf) / MAX_CONTRAST.p,
    );
  let most = 0;
  for (let face = 0; face < interiorCount; face++) {
    most = Math.max(most, contrast(owner[face], face), contrast(neighbour[face], face));
  }
  return allReduce(team.ranks, "max", [most])[0];
}
