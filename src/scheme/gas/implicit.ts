import { once } from "../../base/once.ts";
import { equations, f, vec } from "../../formula/notation.ts";
import { isZero, ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { plus, sum } from "../../formula/tree.ts";
import type { Store } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { imbalance } from "../fluid/moving-background.ts";
import { hasForces } from "../fluid/problem.ts";
import { pseudoDensity, pseudoDensityDefect } from "../fluid/pseudo-density.ts";
import type { Cell } from "../grid/cell.ts";
import type { Face } from "../grid/face.ts";
import type { Workspace } from "../lagrange-projection/implicit/workspace.ts";
import type { ImplicitRules, Predictor } from "../lagrange-projection/treatment.ts";
import { LIMITERS } from "../limiters/registry.ts";

/** What ω may exceed backward Euler's 1 by, which acts as an implicit bulk viscosity. At 1 the strongest shocks go unstable. */
const BULK_VISCOSITY = 0.5;
/** Sound that strains the gas by this much in a step counts as a front, however many cells it spans. */
const ABRUPT_STRAIN = 0.002;
/** It makes the default limiter about as strict as minmod. */
const SHOCK_MARGIN = 0.6;

export function implicitGas(work: Workspace): ImplicitRules {
  const { grid, state } = work.flow;
  const { isLayered, moves, isUnsteady } = grid.background;
  const backgroundStratification = grid.cellTable<Vector>(
    state.shape.u.map(() => (isLayered || moves ? ZERO : ABSENT)),
  );
  const measure = grid.eachCell("background", (cell, store) =>
    store(backgroundStratification.at(cell), stratificationOfBackground(work, cell)),
  );
  return {
    prepare: isUnsteady ? measure : once(measure),
    shockMargin: (cell) => f`${grid.problem.limiter === LIMITERS.auto ? SHOCK_MARGIN : 0} * ${undamped(work, cell)}`,
    omega: (cell, sensors) => omega(work, cell, sensors),
    predict: (cell, predictor, store) => predict(work, cell, predictor, backgroundStratification.at(cell), store),
    halfStep: (_, linear) => linear,
    innerBeta: (face, L, R) => betaOn(work, face, f`(${L.state.dp} + ${R.state.dp}) / 2`, f`min(${L.beta}, ${R.beta})`),
    boundaryBeta: (face, inside) => betaOn(work, face, inside.state.dp, inside.beta),
    residualWeight: (_, volumeRate) => f`1 / ${volumeRate}`,
    correct: (cell, psi, store) => correct(work, cell, psi, store),
  };
}

/** 1, but 0 where friction is so stiff that it leaves no sound to ring. */
const undamped = ({ flow }: Workspace, cell: Cell): Scalar =>
  f`max(0, 1 - 4 * ${flow.forces.friction(cell).stiffness})`;

/**
 * BDF2 rings behind a front that crosses several cells in a step. A weak one is spread too wide for the shock sensor,
 * and shows instead in the strain of a step, as both the pressure's change and the velocity tell it.
 */
function omega(work: Workspace, cell: Cell, sensors: Record<string, Scalar>): Scalar {
  const { state, grid, dt } = work.flow;
  if (grid.problem.order === 1) return ONE;
  const { c, bulkModulus } = thermodynamics(grid.problem.model, state.at(cell), cell.background);
  return equations({
    ...{ ...sensors, dt, c, K: bulkModulus, p: state.at(cell).dp, Pi: work.pressure.at(cell) },
    ...{ bdf2: work.omega, free: undamped(work, cell), inverseWidth: cell.inverseWidth },
    ...{ gain: 1 / ABRUPT_STRAIN, viscosity: BULK_VISCOSITY, unpaired: cell.sides[0].toNeighbour ? 0 : 1 },
  })`
    strain = min(abs(2*(p - Pi)/K), abs(dt*divergence))
    fast = max(0, min(1, c*dt*inverseWidth - 1))   # whether sound outruns the mesh
    compressed = divergence < 0
    front = max(shock, free*dissipation*max(fast, compressed)*min(1, gain*strain)^2)
    omega = bdf2 + (1 - bdf2)*front + viscosity*free*front^2*max(fast, unpaired*compressed)`.omega;
}

/** β at a whole pressure. Only its variation matters, and without gravity T_p can carry that. */
function betaAt({ flow: { grid } }: Workspace, p: Scalar): Scalar {
  return hasForces(grid) ? pseudoDensity(grid.problem, p) : ONE;
}

/** From the pressure that the energy flux will carry, kept positive where that is not. */
function betaOn(work: Workspace, face: Face, dp: Scalar, ofCells: Scalar): Scalar {
  const least = 1e-300 - work.flow.grid.problem.model.eos.pInf;
  return hasForces(work.flow.grid)
    ? f`max(${betaAt(work, f`max(${face.background.p} + ${dp}, ${least})`)}, ${ofCells} / 128)`
    : ONE;
}

/** β∇(ρ/β) of the background. It must vanish to round-off in a neutral one, or it would outweigh faint buoyancy. */
function stratificationOfBackground(work: Workspace, cell: Cell): Vector {
  const excess = sum(cell.sides, ({ area, face }) => {
    const { rho, p } = work.flow.grid.background.faces.at(face);
    return vec`${area} * (${rho} - ${cell.background.rho} * (${betaAt(work, p)} / ${betaAt(work, cell.background.p)}))`;
  });
  return vec`${excess} / ${cell.volume}`;
}

/** Advances what the flow carries. */
function predict(
  work: Workspace,
  cell: Cell,
  predictor: Predictor,
  backgroundStratification: Vector,
  store: Store,
): void {
  const { carried, changes, motion, source, stratification } = predictor;
  const { flow } = work;
  const { state, dt, grid, movingBackground } = flow;
  const [now, lagged] = [state.at(cell), work.pressure.at(cell)];
  const { rho, p, shiftedP, c } = thermodynamics(grid.problem.model, now, cell.background);
  const { shock } = motion;

  // A parcel keeps its entropy, so its density follows from where it came from and from the pressure.
  const balanced = flow.hydrostatic.alongFlow(cell, now, "whole");
  const rates = ratesAlong(work, cell, backgroundStratification, now, plus(balanced, carried));
  const own = ratesAlong(work, cell, backgroundStratification, { ...state.shape, u: cell.backgroundU }, state.shape);
  const compressibility = f`1 / ${c}^2`;
  const compressed = f`(${lagged} - ${now.dp} - ${dt} / 2 * ${source.dp}) * ${compressibility} + ${dt} / 2 * ${source.drho}`;
  // The background's own pressure may change, and this gas yields to that more or less than the background's does.
  const expansionRate = movingBackground
    ? f`${own.pseudoDensityDefect} + ${movingBackground.expansionRate(cell)}`
    : ZERO;
  const backgroundC = thermodynamics(grid.problem.model, state.shape, cell.background).c;
  const advected = f`${dt} / 2 * (${rates.entropy} - ${own.entropy} + ${expansionRate} * (${compressibility} - 1 / ${backgroundC}^2))`;
  // A cell that dense gas is leaving would be pushed far too hard, were it taken to keep its mass.
  const density = f`max(${rho} / 4, ${rho} - max(0, ${work.smoothness(shock)} * ${advected}))`;
  const predicted = {
    ...motion,
    drho: f`${now.drho} + ${work.smoothness(shock)} * (${compressed} - ${advected})`,
    compressibility: f`(1 - ${shock}) * ${compressibility}`,
    rho: density,
    c: f`${c} * sqrt(${rho} / ${density})`,
    beta: betaAt(work, f`max(${cell.background.p} + ${lagged}, ${p} - ${shiftedP} * ${127 / 128})`),
  };
  cell.sides.forEach(({ own }, s) => {
    store(work.changes.at(own), changes[s]);
  });
  store(work.predicted.at(cell), predicted);
  // Under gravity, β takes care of the pressure that the flow brings.
  const brought = stratification ? f`${rates.pseudoDensityDefect} - ${expansionRate}` : carried.dp;
  store(work.pressureDefect.at(cell), f`${now.dp} - ${lagged} + ${dt} * (${source.dp} - ${brought})`);
  if (!stratification) return;
  const displaced = movingBackground ? advected : f`${dt} / 2 * ${rho} * dot(${now.u}, ${stratification})`;
  store(work.buoyancy.at(cell), f`${now.drho} + (1 - ${shock}) * ${compressed} - ${displaced}`);
}

/** u·(∇ρ - ∇p/c²), and the part of u·∇p that β misses, for a state whose departures change at the `carried` rates. */
function ratesAlong(
  work: Workspace,
  cell: Cell,
  backgroundStratification: Vector,
  state: Primitive,
  carried: Omit<Primitive, "u">,
): Record<"entropy" | "pseudoDensityDefect", Scalar> {
  if (state.u.every(isZero)) return { entropy: ZERO, pseudoDensityDefect: ZERO };
  const [{ grid }, { background }] = [work.flow, cell];
  const { rho, p, c } = thermodynamics(grid.problem.model, state, background);
  const backgroundPressure = f`dot(${state.u}, ${imbalance(grid, cell)} - ${background.rho} * ${cell.gradPhi})`;
  const backgroundCompressibility = isZero(background.rho)
    ? ZERO
    : f`${background.rho} * (1 - ${pseudoDensityDefect(grid.problem, background.rho, background.p)})
    / ${grid.problem.model.eos.bulkModulus(background.rho, background.p)}`;
  const density = f`${carried.drho} + dot(${state.u}, ${backgroundStratification}) + ${backgroundCompressibility} * ${backgroundPressure}`;
  const pressure = f`${carried.dp} + ${backgroundPressure}`;
  return {
    entropy: f`${density} - ${pressure} * (1 / ${c}^2)`,
    pseudoDensityDefect: f`${pseudoDensityDefect(grid.problem, rho, p)} * ${pressure}`,
  };
}

/** Π = Π° + βψ, and the densities that follow it. */
function correct(work: Workspace, cell: Cell, psi: Scalar, store: Store): Primitive | undefined {
  const { beta, compressibility, drho, omega } = work.predicted.at(cell);
  const rise = f`${hasForces(work.flow.grid) ? beta : 1} * ${psi}`;
  store(work.pressureDefect.at(cell), f`${work.pressureDefect.at(cell)} - ${rise} / ${omega}`);
  store(work.correction.at(cell), psi);
  store(work.pressure.at(cell), f`${work.pressure.at(cell)} + ${rise}`);
  if (work.flow.grid.problem.order === 2) store(drho, f`${drho} + ${compressibility} * ${rise}`);
  if (!hasForces(work.flow.grid)) return undefined;
  const half = {
    ...work.laggedAt(cell),
    drho: f`${work.buoyancy.at(cell)} + ${compressibility} * ${rise}`,
    dp: f`${work.pressure.at(cell)} + ${rise}`,
  };
  store(work.buoyancy.at(cell), half.drho);
  return half;
}
