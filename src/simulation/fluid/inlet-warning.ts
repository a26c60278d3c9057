import { f } from "../../formula/notation.ts";
import { kernel } from "../../kernel/kernel.ts";
import { wholePatches } from "../../mesh/parts/part.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow } from "../../scheme/fluid/flow.ts";

/** The cells behind a choked inlet tend to Mach 1, from either side. */
const SONIC = 0.99;

/** Makes a check for an inlet at which gas enters as fast as sound, though it lacks the keys for that. */
export function inletWarning({ grid, stateAt }: Flow): () => string | undefined {
  const { model, mesh } = grid.problem;
  const inlets = grid.boundaryFaces
    .filter(({ boundary }) => boundary.lacksIfSupersonic)
    .map((inlet) => ({
      inlet,
      measure: kernel(grid.team, "boundaries", [inlet], ({ left, cell, normal }) => {
        const state = stateAt(left.cell);
        return { mach: ["max", f`-dot(${normal}, ${state.u}) / ${thermodynamics(model, state, cell.background).c}`] };
      }),
    }));
  return () => {
    const { boundary, whole } = inlets.find(({ measure }) => measure().mach >= SONIC)?.inlet ?? {};
    if (!boundary) return undefined;
    const name = wholePatches(mesh).find(({ start, count }) => count > 0 && start === whole?.start)?.name;
    return (
      `the gas at the inlet "${name}" is as fast as sound, so the flow inside cannot decide its state, and a reservoir ` +
      `chokes at Mach 1. For a supersonic inlet, give ${boundary.lacksIfSupersonic} too`
    );
  };
}
