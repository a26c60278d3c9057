// Water's own part of an implicit step. In place of Π the workspace holds the mean depth H over the step, and β = h, so
// that ψ = g (H - H°) and a row has V/(g ω dt) on its diagonal, however dry the cell is.

import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { largest, scale } from "../../formula/tree.ts";
import type { Store } from "../../kernel/kernel.ts";
import type { Primitive } from "../../physics/model.ts";
import type { Cell } from "../grid/cell.ts";
import type { FaceSide } from "../grid/face.ts";
import type { Workspace } from "../lagrange-projection/implicit/workspace.ts";
import type { ImplicitRules } from "../lagrange-projection/treatment.ts";
import type { Bed } from "./bed.ts";

export function implicitWater(work: Workspace, { water, lastDeposit }: Bed): ImplicitRules {
  const [{ g }, { flow, pressure }] = [water, work];

  /** A cell that is filling has the inertia of H, or its neighbours' pressure would accelerate it without bound. */
  function storeCoefficients(cell: Cell, H: Scalar, excess: Scalar, store: Store): void {
    const state = flow.state.at(cell);
    const own = flow.grid.problem.model.whole({ ...state, drho: f`max(${state.drho}, ${H})` }, cell.background);
    const { rho, c, beta } = work.predicted.at(cell);
    store({ rho, c, beta }, { rho: own.rho, c: own.c, beta: own.rho });
    store(work.pressureDefect.at(cell), f`${g} * ${own.rho} * ${excess}`);
  }

  /**
   * β_f, the depth that a face is expected to carry. At a shock it is the most that either side may send: a matrix
   * that expected less would let cells overfill in turn.
   */
  function faceDepth(sides: readonly FaceSide[], mean: Scalar, shock: Scalar): Scalar {
    const depths = sides.flatMap((side) =>
      [flow.stateAt, work.laggedAt].map((at) => flow.hydrostatic.atFace(at(side.cell), side).drho),
    );
    return f`max(${mean} + ${shock} * (${largest(depths)} - ${mean}), ${water.dryDepth})`;
  }

  /** The last step's surface stays where it was, whatever the bed has done under it. */
  const keepSurface = (cell: Cell, store: Store): void =>
    store(pressure.at(cell), f`max(0, ${pressure.at(cell)} - ${lastDeposit.at(cell)})`);

  return {
    resume: water.hasMobileBed ? flow.grid.eachCell("half step", keepSurface) : undefined,
    omega: (_, { shock }) => f`${work.omega} + (1 - ${work.omega}) * ${shock}`,
    // The half-step depth, were H to stay H°.
    predict(cell, { motion, changes }, store) {
      const [h, H] = [flow.state.at(cell).drho, pressure.at(cell)];
      const { drho, acceleration, shock, omega, dissipation } = work.predicted.at(cell);
      store(drho, f`${h} + ${work.smoothness(motion.shock)} * (${H} - ${h})`);
      store({ acceleration, shock, omega, dissipation }, motion);
      // Slopes fade with the half step: without it they would make supercritical flow unstable.
      cell.sides.forEach(({ own }, s) => {
        store(work.changes.at(own), scale(work.smoothness(motion.shock), changes[s]));
      });
      storeCoefficients(cell, H, f`${h} - ${H}`, store);
    },
    // The state on a face half a step on: the depth that is carried, and the pressure of H.
    halfStep(faceSide, { u }) {
      const [lagged, change] = [work.laggedAt(faceSide.cell), work.changes.at(faceSide.side)];
      const onFace = (drho: Scalar): Primitive => flow.hydrostatic.onFace({ ...lagged, drho }, faceSide, change);
      return { drho: onFace(work.predicted.at(faceSide.cell).drho).drho, u, dp: onFace(lagged.drho).dp };
    },
    innerBeta: ({ left, right }, L, R, shock) =>
      faceDepth([left, right], f`(${L.state.drho} + ${R.state.drho}) / 2`, shock),
    boundaryBeta: ({ left }, inside, outside) => faceDepth([left], f`max(${inside.state.drho}, ${outside.drho})`, ZERO),
    // Against its own depth, a dry cell's residual would dominate all others.
    residualWeight: ({ volume }) => f`${flow.dt} / (${volume} * ${water.depth})`,
    // H = H° + ψ/g, but not below the bed.
    correct(cell, psi, store) {
      const { rho, drho, shock, omega } = work.predicted.at(cell);
      const dH = f`max(${psi} * ${1 / g}, -${pressure.at(cell)})`;
      const H = f`${pressure.at(cell)} + ${dH}`;
      storeCoefficients(cell, H, f`${work.pressureDefect.at(cell)} / (${g} * ${rho}) - ${dH} / ${omega}`, store);
      store(work.correction.at(cell), psi);
      store(pressure.at(cell), H);
      store(drho, f`${drho} + ${work.smoothness(shock)} * ${dH}`);
      return { ...work.laggedAt(cell), drho: H };
    },
  };
}
