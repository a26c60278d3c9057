import { f, vec } from "../../formula/notation.ts";
import { isZero, ONE, ZERO } from "../../formula/scalar.ts";
import { dot, largest, sum } from "../../formula/tree.ts";
import { inTurn } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import type { Field } from "../../kernel/storage.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Cell } from "../grid/cell.ts";
import { leastSquares } from "../grid/least-squares.ts";
import { localBounds } from "../grid/slopes.ts";
import type { AcousticIndicator, Obstacle } from "../time/step-controller.ts";
import { ghostPasses } from "./boundary-states.ts";
import type { Flow, StateAt } from "./flow.ts";
import { jumps } from "./jumps.ts";

/** As a share of the pressure's force. */
const HELD = 0.03;
/** A stream can go round walls if what would enter and leave them differs by less than this share of both. */
const OPEN_ROUND = 0.25;

/**
 * Makes a function that tells how much of what is happening is sound: it compares the rates of compression,
 * Dp/Dt / ρc² and |∇p|/ρc, with all rates of strain. The measure does not depend on amplitude or units.
 */
export function acousticIndicator(
  flow: Flow,
  sourceIn: (cell: Cell) => Primitive,
  stateAt: StateAt,
  fields: readonly Field<unknown>[],
): () => AcousticIndicator {
  const { grid } = flow;
  const { model } = grid.problem;
  const ghosts = inTurn(...ghostPasses(flow, stateAt, fields));
  const hasObstacles = [true, false].every((kind) =>
    grid.boundaryFaces.some(({ boundary }) => boundary.isClosed === kind),
  );
  /** 1 in the ghosts of walls, while the cells beside them are to be left out. */
  const skipped = grid.cellField(hasObstacles ? ZERO : ABSENT);
  const markWalls = grid.eachBoundaryFace(({ boundary, left, right, area, normal }, store) => {
    if (boundary.isClosed) store(skipped.at(right.cell), ONE);
    const through = boundary.isClosed ? f`${area} * dot(${normal}, ${stateAt(left.cell).u})` : ZERO;
    return { net: ["sum", through], gross: ["sum", f`abs(${through})`] };
  });
  const measure = grid.eachCell("step size", (cell) => {
    const { drho, u } = stateAt(cell);
    const { rho, c } = thermodynamics(model, stateAt(cell), cell.background);
    const differences = jumps(flow, cell, stateAt);
    // A push on an empty cell is measured against the fluid that gives it.
    const densest = model.mayBeEmpty ? f`${drho} + ${localBounds(differences).above.drho}` : drho;
    const { impedance, bulkModulus } = thermodynamics(model, { ...stateAt(cell), drho: densest }, cell.background);
    const gradient = leastSquares(cell, differences);
    // A pressure that drives a flow against friction is not sound.
    const drag = vec`${rho} * ${flow.forces.rate(cell, stateAt(cell))} * (${u} - ${cell.backgroundU})`;
    const unbalanced = vec`${gradient.map(({ dp }) => dp)} + ${drag} + ${rho} * ${flow.hydrostatic.balance.isFlat ? cell.gradPhi : 0}`;
    const bare = vec`${unbalanced} - ${drho} * ${cell.gradPhi}`;
    const divergence = sum(gradient, (along, axis) => along.u[axis]);
    const rising = f`dot(${u}, ${unbalanced} - ${rho} * ${cell.gradPhi}) / ${bulkModulus}`;
    const rounding = flow.treatment.waves?.roundingSpeed(cell, c) ?? 0;
    const mass = f`${rho} * ${cell.volume} * (1 - ${largest(cell.sides.map(({ neighbour }) => skipped.at(neighbour)))})`;
    const primitiveSource = sourceIn(cell);
    const heating = f`${primitiveSource.dp} / ${bulkModulus}`;
    return {
      compression: ["sum", f`${mass} * (${divergence} + ${rising})^2`],
      unheated: ["sum", f`${mass} * (${divergence} + ${rising} - ${heating})^2`],
      heating: ["sum", f`${mass} * ${heating}`],
      sources: ["sum", f`${mass} * (${heating}^2 + dot(${primitiveSource.u}, ${primitiveSource.u}) / ${c}^2)`],
      strain: ["sum", f`${mass} * ${sum(gradient, (along) => dot(along.u, along.u))}`],
      unbalanced: ["sum", f`${mass} * dot(${unbalanced}, ${unbalanced}) / ${impedance}^2`],
      bare: ["sum", f`${mass} * dot(${bare}, ${bare}) / ${impedance}^2`],
      roundOff: ["sum", f`${mass} * ((1e-11 * norm(${u}) + 1e-15 * (${c} + ${rounding})) * ${cell.inverseWidth})^2`],
      speed: ["sum", f`${mass} * ${c}`],
      mass: ["sum", mass],
    };
  });
  const read = (): Omit<AcousticIndicator, "obstacle"> => {
    const { compression, unheated, heating, sources, strain, unbalanced, bare, roundOff, speed, mass } = measure();
    // Neither a pressure that holds up a weight, nor a weight that no pressure holds yet, is sound.
    const push = Math.min(unbalanced, bare);
    // Nor is the expansion of heated gas, or the uniform compression that this gives the rest of a closed box.
    const compressive = Math.min(compression, unheated, Math.abs(unheated - heating ** 2 / mass));
    const all = strain + unbalanced + sources;
    const share = all > roundOff ? Math.min(1, (compressive + push) / all) : undefined;
    const isHeld = !isZero(grid.problem.background.rho) && all < HELD ** 2 * bare;
    // Rounded, so that the order of the sums, which differs with the ranks, leaves no trace in the flow.
    return { share: share && Math.fround(share), meanSoundSpeed: speed / mass, isHeld };
  };
  const obstacle = (): Obstacle | undefined => {
    // A source may make sound later.
    if (!hasObstacles || flow.system.source) return undefined;
    const { net, gross } = markWalls();
    const found =
      Math.abs(net) < OPEN_ROUND * gross ? { blockedFlow: gross / 2, shareElsewhere: read().share } : undefined;
    skipped.values.fill(0);
    return found;
  };
  return () => {
    ghosts();
    return { ...read(), obstacle };
  };
}
