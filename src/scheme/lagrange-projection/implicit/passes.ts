import { f } from "../../../formula/notation.ts";
import { isZero, ONE, ZERO } from "../../../formula/scalar.ts";
import { inTurn, type Reduction, type Store } from "../../../kernel/kernel.ts";
import { ghostState } from "../../fluid/boundary-states.ts";
import { jumpsPerMass } from "../../fluid/jumps.ts";
import type { Reconstruction } from "../../fluid/reconstruction.ts";
import type { Stratification } from "../../fluid/stratification.ts";
import type { Face } from "../../grid/face.ts";
import type { Spacing } from "../../grid/spacing.ts";
import type { Transport } from "../transport.ts";
import { boundaryCoefficients, innerCoefficients } from "./face-coefficients.ts";
import { type FaceSolution, solveBoundary, solveInner } from "./face-motion.ts";
import { predictor } from "./predictor.ts";
import type { PressureEquation } from "./pressure-equation.ts";

/** What a solve's residual is judged by. Like it, they are shares of a cell's volume. */
export interface Scales {
  /** The residual before the solve. */
  readonly start: number;
  /** The variation of the unbalanced pressure over the mesh, over ρc². */
  readonly variation: number;
  /** The compression whose weight would equal the largest force in the flow; infinite without gravity. */
  readonly weight: number;
}

/** The loops of an implicit step, in the order in which they run. */
export interface Passes {
  /** Takes the stored pressure as Π°. */
  start(): void;
  /** Brings the last step's Π up to date with what has happened since. */
  resume(): void;
  /** Everything that does not depend on the new pressure. */
  predict(): void;
  /** Fills the system. */
  assemble(): Scales;
  /** Takes up the solution. */
  correct(): void;
  /** Hands the fluxes to transport. Returns the largest |u*| A/V. */
  fluxes(): number;
}

export function planPasses(
  equation: PressureEquation,
  reconstruction: Reconstruction,
  transport: Transport,
  stratification: Stratification | undefined,
): Passes {
  const { work } = equation;
  const { flow, rules } = work;
  const { grid } = flow;
  const spacing = (face: Face): Spacing => grid.spacing(face);

  const pressureGradients = inTurn(
    grid.exchange({ cells: [work.predicted, work.buoyancy, work.pressure, work.correction], sides: [work.changes] }),
    grid.eachBoundaryFace((face, store) => {
      store(work.drivingAt(face.right.cell), ghostState(flow, face, work.drivingAt, work.pressureTime));
      store(work.predicted.at(face.right.cell).rho, work.predicted.at(face.left.cell).rho);
      store(flow.forces.frictions.at(face.right.cell), flow.forces.frictions.at(face.left.cell));
    }),
    grid.eachCell("pressure gradients", (cell, store) =>
      store(
        work.deceleration.at(cell),
        work.stretched.gradient(cell, jumpsPerMass(flow, cell, work.drivingAt, work.inertia), work.inertia),
      ),
    ),
    grid.exchange({ cells: [work.deceleration] }),
  );
  const skewGradients =
    work.skewGradient === work.deceleration
      ? undefined
      : inTurn(
          grid.eachCell("pressure gradients", (cell, store) =>
            store(work.skewGradient.at(cell), work.stretched.smoothed(cell, work.deceleration)),
          ),
          grid.exchange({ cells: [work.skewGradient] }),
        );
  const link = grid.eachFace(
    "matrix",
    (face, store) => store(work.coefficients.at(face), innerCoefficients(work, face, spacing(face))),
    (face, store) => store(work.coefficients.at(face), boundaryCoefficients(work, face, spacing(face), store)),
  );
  const holdsWeight = grid.background.hasGravity && isZero(grid.problem.background.rho);
  const assemble = grid.eachCell("matrix", (cell, store) => {
    const residual = equation.assemble(cell, store);
    const [{ rho, c }, { u, dp }] = [work.predicted.at(cell), work.laggedAt(cell)];
    const push = grid.background.hasGravity ? f`norm(${work.deceleration.at(cell)})` : ZERO;
    // With no background, the hydrostatic pressure is part of the departure, and only its jumps tell.
    const [low, high] = holdsWeight ? [ZERO, f`${rho} * ${push} / ${cell.inverseWidth}`] : [dp, dp];
    return {
      rows: ["sum", ONE],
      squares: ["sum", f`${residual}^2`],
      push: ["max", push],
      gravity: ["max", f`dot(${cell.gradPhi}, ${cell.gradPhi})`],
      bulkModulus: ["max", f`${rho} * ${c}^2`],
      least: ["min", low],
      most: ["max", high],
      dynamic: ["max", f`${rho} * dot(${u}, ${u})`],
    };
  });
  const carry = (face: Face, { motion, states }: FaceSolution, store: Store): Record<"advectionRate", Reduction> => {
    store(work.speed.at(face), f`${motion.speed} - dot(${face.normal}, ${face.backgroundU})`);
    transport.carry(face, motion, states, store);
    return { advectionRate: ["max", f`abs(${motion.speed}) * ${spacing(face).areaPerVolume}`] };
  };
  const fluxes = grid.eachFace(
    "fluxes",
    (face, store) => carry(face, solveInner(work, face, spacing(face)), store),
    (face, store) => carry(face, solveBoundary(work, face, spacing(face)), store),
  );

  return {
    start: grid.eachCell("half step", (cell, store) =>
      store(work.pressure.at(cell), flow.stateAt(cell)[work.pressureVariable]),
    ),
    resume: () => rules.resume?.(),
    predict: inTurn(
      () => stratification?.frequency(),
      () => rules.prepare?.(),
      ...reconstruction.passes(work.laggedAt, [flow.state, work.pressure], work.pressureTime),
      grid.eachCell("half step", (cell, store) => {
        const [slopes, gradient] = [
          reconstruction.slopes(cell, work.laggedAt, rules.shockMargin?.(cell)),
          stratification?.gradient.at(cell),
        ];
        rules.predict(cell, predictor(work, cell, slopes, transport.primitiveSource(cell), gradient), store);
      }),
      pressureGradients,
    ),
    assemble: () => {
      link();
      const { rows, squares, push, gravity, bulkModulus, least, most, dynamic } = assemble();
      return {
        start: Math.sqrt(squares / rows),
        variation: Math.max(most - least, dynamic) / bulkModulus,
        weight: gravity > 0 ? push / Math.sqrt(gravity) : Infinity,
      };
    },
    correct: inTurn(
      grid.eachCell("correction", (cell, store) => {
        const half = rules.correct(cell, equation.system.solution(cell), store);
        if (half) store(transport.gravitySource.at(cell), flow.hydrostatic.gravitySource(cell, half));
      }),
      pressureGradients,
    ),
    fluxes: () => {
      skewGradients?.();
      return fluxes().advectionRate;
    },
  };
}
