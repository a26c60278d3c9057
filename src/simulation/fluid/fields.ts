import type { Flow } from "../../scheme/fluid/flow.ts";

/** One value a cell, three for `u`. */
export function readFields(
  { grid, state }: Flow,
  cells?: ArrayLike<number>,
): Record<"rho" | "u" | "p" | "drho" | "dp", Float64Array> {
  const { axes } = grid.problem.mesh;
  const count = cells?.length ?? grid.problem.mesh.cells.count;
  const [rho, p, drho, dp, u] = [1, 1, 1, 1, 3].map((width) => new Float64Array(width * count));
  for (let i = 0; i < count; i++) {
    const cell = cells ? cells[i] : i;
    const at = cell * state.width;
    drho[i] = state.values[at];
    for (let a = 0; a < axes.length; a++) u[3 * i + axes[a]] = state.values[at + 1 + a];
    dp[i] = state.values[at + 1 + axes.length];
    rho[i] = grid.background.cells.rho(cell) + drho[i];
    p[i] = grid.background.cells.p(cell) + dp[i];
  }
  return { rho, u, p, drho, dp };
}
