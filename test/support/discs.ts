import { createSimulation } from "../../src/index.ts";
import { largest, meanOver } from "./flows.ts";
import { gmshMesh } from "./meshes.ts";

/** Annuli from r = 0.5 to 2, with cells of about `size` times r. */
export const ANNULI = {
  triangles: (size) =>
    gmshMesh(
      `SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 0.5};
      BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
      Field[1] = MathEval; Field[1].F = "${size} * Sqrt(x * x + y * y)"; Background Field = 1; Mesh.MeshSizeExtendFromBoundary = 0;`,
      2,
    ),
  "polar quads": (size) =>
    gmshMesh(
      `n = ${Math.round(1.5 / size)}; Point(1) = {0.5, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2};
      Transfinite Curve{1} = n + 1 Using Progression 4^(1 / n); spoke = 1;
      For k In {1:4}
        made[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} {Curve{spoke}; Layers{n}; Recombine;}; spoke = made[0];
      EndFor`,
      2,
    ),
};

const u = ["-omega * y", "omega * x"];
const bump = { drho: "1e-3 * exp(-((x - 1)^2 + y^2) / 0.01)" };
const ideal = { rho: 1, p: "0.0025 / r", u };
const r = "hypot(x, y)";

/** Keplerian, of uniform density, with h/r = 0.05 at r = 1, between slip walls. */
export const DISCS = {
  isothermal: {
    define: { r, omega: "r^-1.5" },
    physics: { eos: { type: "barotropic", K: 0.0025, gamma: 1 }, potential: "-1 / r", background: { rho: 1, u } },
    initial: bump,
  },
  ideal: {
    define: { r, omega: "sqrt(0.9975 / r^3)" },
    physics: { potential: "-1 / r", background: ideal },
    initial: bump,
  },
  bare: { define: { r, omega: "sqrt(0.9975 / r^3)" }, physics: { potential: "-1 / r" }, initial: ideal },
};

/** The largest change of density at the end, and the relative change of angular momentum. */
export function orbit(disc, mesh, orbits) {
  const simulation = createSimulation({ ...disc, mesh, time: { end: 2 * Math.PI * orbits, steps: 5000 * orbits } });
  const spin = ({ rho, u }) => meanOver(simulation.mesh, (i, x, y) => rho[i] * (x * u[3 * i + 1] - y * u[3 * i]));
  const before = spin(simulation.fields());
  const fields = simulation.advance().fields();
  if (simulation.time < simulation.setup.stepping.end) throw new Error(`stuck at t = ${simulation.time}`);
  return { density: largest(fields.rho.map((rho) => rho - 1)), spin: Math.abs(spin(fields) / before - 1) };
}
