import { describe } from "vitest";
import { boxMesh } from "../src/index.ts";
import { largest, run, unitBox } from "../test/support/flows.ts";
import { gmshMesh } from "../test/support/meshes.ts";
import { hasGmsh } from "../test/support/optional.ts";
import { coldShear, expansion, noh, periodOf, postShockDensities } from "../test/support/thin-gas.ts";
import { atMost, figure, within } from "./support/figure.ts";

/** The front of a cylinder of radius 1, in 16 × 80 quadrilaterals. */
const BLUNT_BODY = `c = Cos(1.2); s = Sin(1.2); Point(1) = {0, 0, 0};
Point(2) = {-c, s, 0}; Point(3) = {-c, -s, 0}; Point(4) = {-2.2 * c, 2.2 * s, 0}; Point(5) = {-2.2 * c, -2.2 * s, 0};
Circle(1) = {2, 1, 3}; Line(2) = {3, 5}; Circle(3) = {5, 1, 4}; Line(4) = {4, 2}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 81; Transfinite Curve{2, 4} = 17; Transfinite Surface{1}; Recombine Surface{1};
Physical Curve("body") = {1}; Physical Curve("inlet") = {3}; Physical Curve("outlet") = {2, 4}; Physical Surface("gas") = {1};
`;

const box = (size, cells, shape, jitter = 0.2) =>
  boxMesh({ min: cells.map(() => 0), max: cells.map(() => size), cells, shape, jitter });

describe("Cold gas, near vacua and strong shocks", () => {
  for (const [index, floor, mesh, build] of [
    [1, 1e-6, "40² triangles", () => box(1.5, [40, 40], "tri", 0)],
    [1, 1e-10, "40² triangles", () => box(1.5, [40, 40], "tri", 0)],
    [3, 1e-10, "20² jittered triangles", () => box(1.5, [20, 20], "tri")],
    [1, 1e-10, "14³ × 6 jittered tetrahedra", () => box(1.15, [14, 14, 14], "tet")],
    [1.5, 1e-10, "12³ × 6 jittered tetrahedra", () => box(1.15, [12, 12, 12], "tet")],
  ]) {
    const what = `Polytrope of index ${index} in an atmosphere of ${floor.toExponential()}: period over the exact`;
    figure({ what, mesh, paper: 1, needs: within(2, 1) }, () => periodOf(build(), index, floor).ratio);
  }

  for (const [mesh, cells, shape] of [
    ["48² jittered triangles", [48, 48], "tri"],
    ["12 × 12 × 3 × 6 jittered tetrahedra", [12, 12, 3], "tet"],
  ]) {
    figure({ what: "A clump in a shear at Mach 1e4: largest relative error in p", mesh, needs: atMost(0.1) }, () =>
      largest(run(coldShear(box(1, cells, shape), 1)).fields.p.map((p) => p / 1e-8 - 1)),
    );
  }

  for (const cells of [400, 1600]) {
    const what = "Expansion into a vacuum of 1e-12: largest speed";
    figure({ what, mesh: `${cells} segments`, paper: 3.873, needs: atMost(3.9) }, () =>
      largest(run(expansion(unitBox([cells]))).fields.u),
    );
  }

  for (const [mesh, shape, jitter, spread] of [
    ["50² squares", "quad", 0, 0.7],
    ["50² triangles", "tri", 0, 0.7],
    ["50² jittered triangles", "tri", 0.2, 1.2],
  ]) {
    figure(
      { what: "Noh's implosion: range of rho from r = 0.3 to 0.55", mesh, paper: 0, needs: atMost(spread) },
      () => {
        const densities = postShockDensities(run(noh(box(1, [50, 50], shape, jitter))));
        return Math.max(...densities) - Math.min(...densities);
      },
    );
  }

  for (const flux of ["hllc", "roe"]) {
    const what = `A cylinder at Mach 8, \`${flux}\`: the highest p on the axis over Rayleigh's pitot pressure`;
    figure({ what, mesh: "16 × 80 quadrilaterals", paper: 1, needs: within(3, 1), skip: !hasGmsh }, () => {
      const stream = { rho: 1.4, u: [8, 0], p: 1 };
      const { fields, simulation } = run({
        mesh: gmshMesh(BLUNT_BODY, 2),
        initial: stream,
        boundaries: { body: "wall", inlet: { type: "state", ...stream }, outlet: "extrapolate" },
        scheme: { flux },
        time: { end: 1.5 },
      });
      const onAxis = fields.p.filter((_, i) => Math.abs(simulation.mesh.cells.centroid[3 * i + 1]) < 0.05);
      return largest(onAxis) / ((1.2 * 64) ** 3.5 * (6 / (7 * 64 - 1)) ** 2.5);
    });
  }
});
