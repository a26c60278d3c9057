import { dependsOn } from "../../formula/inspect.ts";
import { TIME } from "../../formula/scope.ts";
import { argMaxOver } from "../../kernel/ranks.ts";
import { sampler } from "../../kernel/sample.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { FluidGrid } from "../../scheme/fluid/problem.ts";
import { brief, describePoint } from "../../scheme/grid/fault.ts";
import { SetupError } from "../errors.ts";
import { checkResidual } from "./background-residual.ts";
import type { FluidSetup } from "./setup.ts";

/** A fall in pressure between two cells by more than this factor is beyond what the scheme can keep positive. */
const MAX_PRESSURE_RATIO = 1000;
const KEYS = {
  potential: ["physics", "potential"],
  rho: ["physics", "background", "rho"],
  p: ["physics", "background", "p"],
};

export function checkSteady({ potential }: FluidSetup): void {
  if (dependsOn(potential, TIME)) throw new SetupError(KEYS.potential, "it depends on t, and may use only x, y and z");
}

export function checkBackground(grid: FluidGrid, { background, stepping: { end }, onNote }: FluidSetup): void {
  checkValues(grid, background !== undefined);
  if (!background) return;
  const times = grid.background.isUnsteady && end < Infinity ? [0, end] : [0];
  const warning = times.map((time) => checkResidual(grid, time)).find(Boolean);
  checkContinuity(grid);
  if (warning) onNote(warning);
}

/** A hint for a run that broke down, if the background has a fall in pressure that the mesh does not resolve. */
export function adviseOnBackground({ team, background, problem: { mesh } }: FluidGrid): string | undefined {
  let steepest = { ratio: MAX_PRESSURE_RATIO, face: -1 };
  for (let face = 0; face < mesh.faces.interiorCount; face++) {
    const quotient = background.cells.p(mesh.faces.owner[face]) / background.cells.p(mesh.faces.neighbour[face]);
    const ratio = Math.max(quotient, 1 / quotient);
    if (ratio > steepest.ratio) steepest = { ratio, face };
  }
  const advice =
    `The background pressure falls ${brief(steepest.ratio)} times from one cell to the next at ` +
    `${describePoint(mesh, pointAt(mesh.faces.centroid, Math.max(0, steepest.face)))}; use the default scheme, refine there, raise its floor, or mesh only the dense part`;
  return argMaxOver(team.ranks, steepest.face < 0 ? undefined : advice, steepest.ratio);
}

function checkValues({ background, problem: { mesh, model } }: FluidGrid, hasBackground: boolean): void {
  for (const key of hasBackground ? (["potential", "rho", "p"] as const) : (["potential"] as const)) {
    for (const where of ["cells", "faces"] as const) {
      const [{ centroid }, column] = [mesh[where], background[where].columns[key]];
      for (let item = 0; item < column.length; item++) {
        const value = column[item];
        // A star may thin out to nothing at its surface.
        const mayVanish = where === "faces" && item >= mesh.faces.interiorCount;
        const floor = key === "potential" ? -Infinity : key === "p" ? -model.eos.pInf : 0;
        if ((floor < value && value < Infinity) || (value === 0 && mayVanish)) continue;
        const needed = key === "potential" ? "finite" : "positive and finite";
        const place = describePoint(mesh, pointAt(centroid, item));
        throw new SetupError(KEYS[key], `it is ${brief(value)} at ${place}, and must be ${needed}`);
      }
    }
  }
}

/** Derivatives miss a jump in pressure, and a background that differs between periodic sides. */
function checkContinuity({ team, background, layout, problem }: FluidGrid): void {
  const [{ cells, faces }, { mesh }, { unbalancedPotential }] = [background, problem, problem.background];
  const [inCell, onFace] = (["cells", "faces"] as const).map((where) => {
    const [rest] = unbalancedPotential ? sampler(team, [unbalancedPotential])(mesh[where].centroid) : [];
    return (item: number): number => background[where].potential(item) - (rest?.[item] ?? 0);
  });
  const fail = (face: number, problem: string): never => {
    const place = describePoint(mesh, pointAt(mesh.faces.centroid, face));
    throw new SetupError(["physics", "background"], `${problem} at ${place}`);
  };
  // In a flow, pressure also holds up inertia.
  for (let face = 0; face < (background.moves ? 0 : mesh.faces.interiorCount); face++) {
    const j = mesh.faces.owner[face];
    const k = mesh.faces.neighbour[face];
    const height = Math.abs(onFace(face) - inCell(j)) + Math.abs(onFace(face) - inCell(k));
    const weight = Math.max(cells.rho(j), cells.rho(k), faces.rho(face)) * height;
    if (Math.abs(cells.p(k) - cells.p(j)) > 3 * weight + 1e-4 * Math.abs(faces.p(face))) {
      fail(face, `it is not hydrostatic: p jumps from ${brief(cells.p(j))} to ${brief(cells.p(k))}`);
    }
  }
  for (let face = mesh.faces.interiorCount; face < mesh.faces.count; face++) {
    const partner = layout.partner(face);
    if (partner >= 0 && Math.abs(faces.p(face) - faces.p(partner)) > 1e-6 * Math.abs(faces.p(face))) {
      fail(face, `it is not periodic: p is ${brief(faces.p(partner))} on the other side, but ${brief(faces.p(face))}`);
    }
  }
}
