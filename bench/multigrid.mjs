// The sparse solver alone, on the Laplacian of a mesh's faces. See docs/methods/solver.md.
import { Team } from "../dist/kernel/team.js";
import { LinearSystem } from "../dist/linear/system.js";

const STOP = { relative: 1e-4 };
const SOLVES = 10;

/** Couplings are A/|d|, and each row sums to 1e-7 of its couplings. */
function laplacian({ cells, faces }) {
  const columns = new Int32Array(cells.faces.length);
  const couplings = new Float64Array(cells.faces.length);
  const rowSums = new Float64Array(cells.count);
  for (let cell = 0; cell < cells.count; cell++) {
    for (let side = cells.faceStart[cell]; side < cells.faceStart[cell + 1]; side++) {
      const face = cells.faces[side];
      const other = face < faces.interiorCount ? faces.owner[face] + faces.neighbour[face] - cell : cell;
      const way = [0, 1, 2].map((axis) => cells.centroid[3 * other + axis] - cells.centroid[3 * cell + axis]);
      columns[side] = other;
      couplings[side] = other === cell ? 0 : faces.area[face] / Math.hypot(...way);
      rowSums[cell] += 1e-7 * couplings[side];
    }
  }
  return { rowStart: cells.faceStart, columns, couplings, rowSums };
}

/** A sine wave, and as much noise. */
const source = ({ count, volume, centroid }) =>
  Float64Array.from(
    { length: count },
    (_, cell) => volume[cell] * (Math.sin(2 * Math.PI * centroid[3 * cell]) + Math.sin(cell * cell)),
  );

/** The first solve builds the hierarchy, and the quickest of the others stands for a solve alone. */
export function timeMultigrid(mesh, threads) {
  const [team, matrix] = [new Team(threads), laplacian(mesh)];
  const before = team.heap.bytesUsed;
  const system = new LinearSystem(team, matrix);
  const inputs = { couplings: matrix.couplings, rowSums: matrix.rowSums, rhs: source(mesh.cells) };
  for (const [name, values] of Object.entries(inputs)) team.heap.float64(system[name], values.length).set(values);
  const [first, ...others] = Array.from({ length: SOLVES }, () => {
    const start = performance.now();
    const { iterations } = system.solve(STOP);
    return { iterations, milliseconds: performance.now() - start };
  });
  team.close();
  const solve = Math.min(...others.map(({ milliseconds }) => milliseconds));
  const bytesPerRow = (team.heap.bytesUsed - before) / mesh.cells.count;
  return { iterations: first.iterations, solve, build: first.milliseconds - solve, bytesPerRow };
}
