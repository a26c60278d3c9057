// Water's own part of an implicit step. In place of Π the workspace holds the mean depth H over the step, and β = h, so
// that ψ = g (H - H°) and a row has V/(g ω dt) on its diagonal, however dry the cell is.

import { f } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { largest, scale } from "../../formula/tree.ts";
import type { Pass, Store } from "../../kernel/kernel.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Water } from "../../physics/water.ts";
import type { Cell } from "../grid/cell.ts";
import type { FaceSide } from "../grid/face.ts";
import type { Workspace } from "../lagrange-projection/implicit/workspace.ts";
import type { ImplicitRules, Predictor } from "../lagrange-projection/treatment.ts";
import type { Bed } from "./bed.ts";

export function implicitWater(work: Workspace, bed: Bed): ImplicitRules {
  const { water } = bed;
  return {
    resume: water.hasMobileBed ? keepSurface(work, bed) : undefined,
    predict: (cell, outset, store) => predict(work, water, cell, outset, store),
    halfStep: (faceSide, { u }) => halfStep(work, faceSide, u),
    innerBeta: ({ left, right }, L, R, shock) =>
      faceDepth(work, water, [left, right], f`(${L.state.drho} + ${R.state.drho}) / 2`, shock),
    boundaryBeta: ({ left }, inside, outside) =>
      faceDepth(work, water, [left], f`max(${inside.state.drho}, ${outside.drho})`, ZERO),
    // Against its own depth, a dry cell's residual would drown all others.
    residualWeight: ({ volume }) => f`${work.flow.dt} / (${volume} * ${water.depth})`,
    correct: (cell, psi, store) => correct(work, water, cell, psi, store),
  };
}

/** The last step's surface stays where it was, whatever the bed has done under it. */
function keepSurface({ flow, pressure }: Workspace, bed: Bed): Pass {
  return flow.grid.eachCell("half step", (cell, store) =>
    store(pressure.at(cell), f`max(0, ${pressure.at(cell)} - ${bed.lastDeposit.at(cell)})`),
  );
}

/** A cell that is filling has the inertia of H, or its neighbours' pressure would fling it away. */
function weigh(work: Workspace, { g }: Water, cell: Cell, lagged: Scalar, excess: Scalar, store: Store): void {
  const state = work.flow.state.at(cell);
  const fuller = { ...state, drho: f`max(${state.drho}, ${lagged})` };
  const own = thermodynamics(work.flow.grid.problem.model, fuller, cell.background);
  const { rho, c, beta } = work.predicted.at(cell);
  store({ rho, c, beta }, { rho: own.rho, c: own.c, beta: own.rho });
  store(work.pressureDefect.at(cell), f`${g} * ${own.rho} * ${excess}`);
}

/** Forecasts the half-step depth, were H to stay H°. */
function predict(work: Workspace, water: Water, cell: Cell, { motion, changes }: Predictor, store: Store): void {
  const [h, lagged] = [work.flow.state.at(cell).drho, work.pressure.at(cell)];
  const { drho, acceleration, shock, dissipation } = work.predicted.at(cell);
  store(drho, f`${h} + ${work.smoothness(motion.shock)} * (${lagged} - ${h})`);
  store({ acceleration, shock, dissipation }, motion);
  // Slopes fade with the half step: without it they would make supercritical flow unstable.
  cell.sides.forEach(({ own }, s) => {
    store(work.changes.at(own), scale(work.smoothness(motion.shock), changes[s]));
  });
  weigh(work, water, cell, lagged, f`${h} - ${lagged}`, store);
}

/** H = H° + ψ/g, but not below the bed. */
function correct(work: Workspace, water: Water, cell: Cell, psi: Scalar, store: Store): Primitive {
  const { g } = water;
  const { rho, drho, shock } = work.predicted.at(cell);
  const rise = f`max(${psi} * ${1 / g}, -${work.pressure.at(cell)})`;
  const depth = f`${work.pressure.at(cell)} + ${rise}`;
  weigh(
    work,
    water,
    cell,
    depth,
    f`${work.pressureDefect.at(cell)} / (${g} * ${rho}) - ${rise} / ${work.weight(shock)}`,
    store,
  );
  store(work.correction.at(cell), psi);
  store(work.pressure.at(cell), depth);
  store(drho, f`${drho} + ${work.smoothness(shock)} * ${rise}`);
  return { ...work.laggedAt(cell), drho: depth };
}

/** The state on a face half a step on: the depth that is carried, and the pressure of H. */
function halfStep(work: Workspace, faceSide: FaceSide, u: Vector): Primitive {
  const [lagged, change] = [work.laggedAt(faceSide.cell), work.changes.at(faceSide.side)];
  const onFace = (drho: Scalar): Primitive => work.flow.hydrostatic.onFace({ ...lagged, drho }, faceSide, change);
  return { drho: onFace(work.predicted.at(faceSide.cell).drho).drho, u, dp: onFace(lagged.drho).dp };
}

/**
 * β_f, the depth that a face is expected to carry. Where the flow is rough it is the most that either side may send:
 * a matrix that expected less would let cells overfill in turn.
 */
function faceDepth(work: Workspace, water: Water, faceSides: readonly FaceSide[], mean: Scalar, shock: Scalar): Scalar {
  const { hydrostatic, stateAt } = work.flow;
  const depths = faceSides.flatMap((way) =>
    [stateAt, work.laggedAt].map((at) => hydrostatic.atFace(at(way.cell), way).drho),
  );
  return f`max(${mean} + ${shock} * (${largest(depths)} - ${mean}), ${water.dryDepth})`;
}
