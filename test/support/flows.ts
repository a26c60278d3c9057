import { boxMesh, createSimulation } from "../../src/index.ts";
import { gmshMesh } from "./meshes.ts";

/** Runs a case to its end. The cap on steps ends a run that diverges; reaching it fails the test. */
export function run(description, { threads = 1, watch = undefined } = {}) {
  const simulation = createSimulation({ ...description, time: { steps: 60_000, ...description.time } }, { threads });
  const initial = simulation.totals();
  while (!simulation.finished) {
    const report = simulation.step();
    watch?.(simulation, report);
  }
  simulation.close();
  if (simulation.time < (description.time.end ?? 0)) throw new Error(`stuck at t = ${simulation.time}`);
  const final = simulation.totals();
  return { simulation, initial, final, kept: final.kinetic / initial.kinetic, fields: simulation.fields() };
}

export const BOTH = ["explicit", "implicit"];

/** The volume-weighted mean of a function of a cell's number and centroid, over the cells where it gives a number. */
export function meanOver({ cells }, valueAt) {
  let [sum, volume] = [0, 0];
  for (let i = 0; i < cells.count; i++) {
    const value = valueAt(i, ...cells.centroid.subarray(3 * i, 3 * i + 3));
    if (value === undefined) continue;
    sum += cells.volume[i] * value;
    volume += cells.volume[i];
  }
  return sum / volume;
}

/** The mean length of the difference between the computed velocity and a function of x, y and z. */
export const velocityError = ({ simulation, fields: { u } }, exact) =>
  meanOver(simulation.mesh, (i, ...point) => {
    const expected = exact(...point);
    return expected && Math.hypot(...[0, 1, 2].map((axis) => u[3 * i + axis] - (expected[axis] ?? 0)));
  });

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export const unitBox = (cells, options = {}) =>
  boxMesh({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...options });

const made = new Map();

/** Gmsh's triangles or tetrahedra in a box with one corner at the origin. */
export function simplices(size, [x, y, z], options = "") {
  const shape = z ? `Box(1) = {0, 0, 0, ${x}, ${y}, ${z}};` : `Rectangle(1) = {0, 0, 0, ${x}, ${y}};`;
  const script = `SetFactory("OpenCASCADE"); ${shape} Mesh.MeshSizeMin = ${size}; Mesh.MeshSizeMax = ${size}; ${options}`;
  if (!made.has(script)) made.set(script, gmshMesh(script, z ? 3 : 2));
  return made.get(script);
}

/** A small irregular mesh of each shape. */
export const SHAPES = Object.fromEntries(
  Object.entries({
    line: [24],
    tri: [9, 9],
    quad: [10, 10],
    tet: [4, 4, 4],
    hex: [6, 6, 6],
    prism: [5, 5, 5],
    pyramid: [4, 4, 4],
  }).map(([shape, cells]) => [shape, unitBox(cells, { shape, jitter: 0.2 })]),
);

/** The Gresho vortex in the unit square (Bourgeois et al. 2024, (79)). */
export const gresho = (mach) => ({
  define: {
    r: "hypot(x - 0.5, y - 0.5)",
    spin: "if(r < 0.2, 5, if(r < 0.4, 2 / r - 5, 0))",
    rise: "if(r < 0.2, 12.5 * r^2, if(r < 0.4, 12.5 * r^2 + 4 - 20 * r + 4 * log(5 * r), 4 * log(2) - 2))",
  },
  initial: { rho: 1, u: ["spin * (0.5 - y)", "spin * (x - 0.5)", 0], p: `${1 / (1.4 * mach ** 2)} + rise` },
});

export function greshoVelocity(x, y) {
  const r = Math.hypot(x - 0.5, y - 0.5);
  const spin = Math.min(5, Math.max(0, 2 / r - 5));
  return [spin * (0.5 - y), spin * (x - 0.5)];
}

export function greshoPressure(x, y) {
  const r = Math.min(0.4, Math.hypot(x - 0.5, y - 0.5));
  return 12.5 * r ** 2 + (r < 0.2 ? 0 : 4 - 20 * r + 4 * Math.log(5 * r));
}
