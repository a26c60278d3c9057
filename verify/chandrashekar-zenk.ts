import { describe } from "vitest";
import { prepareCase } from "../src/case/prepare.ts";
import { Basis } from "../src/scheme/method-of-lines/dg/basis.ts";
import { placeNodes } from "../src/scheme/method-of-lines/dg/nodes.ts";
import { errorsOf, overshoots, SHOCK_TUBES, travellingWave } from "../test/support/dg.ts";
import { largest, meanOver, run, unitBox } from "../test/support/flows.ts";
import { gmshMesh } from "../test/support/meshes.ts";
import { hasGmsh } from "../test/support/optional.ts";
import { above, atLeast, atMost, figure, once, within } from "./support/figure.ts";

const dg = (order, more = {}) => ({ method: "dg", order, ...more });
const radial = { define: { r: "hypot(x, y)" }, physics: { potential: "r" } };

const disc = once(() =>
  gmshMesh(
    `SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.06; Mesh.RecombineAll = 1;
    Mesh.RecombinationAlgorithm = 3;`,
    2,
  ),
);

/** The paper's norms, which are not divided by the area of 4. Its energy leaves out the potential, and is no field of ours. */
function waveErrors(order, cells) {
  const mesh = unitBox([cells, cells], { max: [2, 2] });
  const flow = { ...travellingWave, mesh, scheme: dg(order, { flux: "hllc", balance: "isothermal" }) };
  const { simulation, final } = run(flow);
  const basis = new Basis(order, 2);
  const { positions, volumes } = placeNodes(mesh, basis);
  // A node holds the mass, two momenta and the energy, less a constant.
  const { values } = simulation.save().amounts;
  const level = (final.energy - volumes.reduce((total, volume, i) => total + volume * values[4 * i + 3], 0)) / 4;
  const height = volumes.map((_, i) => positions[3 * i] + positions[3 * i + 1]);
  const energy = height.map((phi, i) => level + values[4 * i + 3] - values[4 * i] * phi);
  const ticks = Array.from({ length: 16 }, (_, k) => (k + 0.5) / 16);
  const points = ticks.flatMap((a) => ticks.map((b) => basis.at([a, b])));
  const meanSquare = meanOver(mesh, (cell) =>
    points.reduce((total, shares) => {
      const at = (nodal) => shares.reduce((value, share, k) => value + share * nodal[cell * shares.length + k], 0);
      const s = at(height) - 0.2;
      const exact = (4.5 - s + (0.2 * Math.cos(Math.PI * s)) / Math.PI) / 0.4 + 1 + 0.2 * Math.sin(Math.PI * s);
      return total + (at(energy) - exact) ** 2 / points.length;
    }, 0),
  );
  return { density: 2 * simulation.errors(prepareCase(flow).exact).rho.l2, energy: 2 * Math.sqrt(meanSquare) };
}

describe("Chandrashekar and Zenk (2017)", () => {
  const wave = [
    [12, 2, 50, { density: 1.2837e-3, energy: 1.61287e-3 }],
    [13, 3, 25, { density: 7.80868e-5, energy: 9.32865e-5 }],
    [13, 3, 50, { density: 9.76471e-6, energy: 1.16849e-5 }],
    [13, 3, 100, { density: 1.22031e-6, energy: 1.46256e-6 }],
  ];
  for (const [table, order, cells, columns] of wave) {
    const errors = once(() => waveErrors(order, cells));
    for (const [name, paper] of Object.entries(columns)) {
      const what = `Table ${table}, travelling wave, DG of order ${order}: L2 error in ${name}`;
      figure(
        { what, mesh: `${cells}² squares`, paper, needs: within(5, paper), quick: cells === 25 },
        () => errors()[name],
      );
    }
  }

  for (const order of [2, 3, 4]) {
    const what = `Travelling wave, DG of order ${order}, default settings: order in density`;
    const cells = [0, 0, 40, 20, 12][order];
    figure(
      { what, mesh: `${cells}² and ${2 * cells}² irregular quads`, paper: order, needs: atLeast(order - 0.3) },
      () => {
        const [coarse, fine] = [cells, 2 * cells].map(
          (n) =>
            errorsOf({ ...travellingWave, mesh: unitBox([n, n], { max: [2, 2], jitter: 0.2 }), scheme: dg(order) }).rho
              .l2,
        );
        return Math.log2(coarse / fine);
      },
    );
  }

  for (const [order, paper] of [
    [2, 1.99],
    [3, 3],
  ]) {
    const what = `Table ${order + 5}, a polytrope under the isothermal source, DG of order ${order}: order in velocity`;
    figure({ what, mesh: "25 and 50 segments", paper, needs: atLeast(order - 0.1) }, () => {
      const initial = { rho: "(1 - x / 6)^5", p: "(1 - x / 6)^6" };
      const scheme = dg(order, { flux: "hllc", balance: "isothermal" });
      const flow = { physics: { potential: "x" }, initial, scheme, time: { end: 0.1 }, exact: { u: [0] } };
      const [coarse, fine] = [25, 50].map((n) => errorsOf({ ...flow, mesh: unitBox([n]) }).u.l2);
      return Math.log2(coarse / fine);
    });
  }

  for (const [order, paper] of [
    [2, 6.66e-16],
    [3, 4.5e-14],
    [4, undefined],
  ]) {
    const what = `Table 15, radial rest, order ${order}, t = 1: largest change in density, or speed`;
    figure({ what, mesh: "about 1,000 Gmsh quads", paper, needs: atMost(1e-12), skip: !hasGmsh() }, () => {
      const flow = { ...radial, mesh: disc(), initial: { rho: "exp(-r)", p: "exp(-r)" }, scheme: dg(order) };
      const [before, after] = [0, 1].map((end) => run({ ...flow, time: { end } }).fields);
      return Math.max(largest(after.u), largest(after.rho.map((rho, i) => rho - before.rho[i])));
    });
  }

  const plumes = once(() => {
    const { simulation, fields } = run({
      ...radial,
      mesh: unitBox([120, 120], { min: [-1, -1] }),
      define: {
        ...radial.define,
        a: "exp(-0.6) / (exp(-0.6) + 0.1)",
        outer: "exp(-r / a + 0.6 * (1 - a) / a)",
      },
      initial: {
        rho: "if(r <= 0.6 * (1 + 0.02 * cos(20 * atan2(y, x))), exp(-r), outer / a)",
        p: "if(r <= 0.6, exp(-r), outer)",
      },
      boundaries: { default: "extrapolate" },
      scheme: dg(2, { flux: "hllc", balance: "isothermal" }),
      time: { end: 2.9 },
    });
    const energy = (isCounted) =>
      meanOver(simulation.mesh, (i, x, y) =>
        isCounted(Math.abs(Math.hypot(x, y) - 0.6))
          ? fields.rho[i] * (fields.u[3 * i] ** 2 + fields.u[3 * i + 1] ** 2)
          : 0,
      );
    return { stray: energy((gap) => gap > 0.2) / energy(() => true), speed: largest(fields.u) };
  });
  const plume = { mesh: "120² squares" };
  figure(
    { ...plume, what: "Radial Rayleigh-Taylor, order 2, t = 2.9: largest velocity component", needs: above(0.02) },
    () => plumes().speed,
  );
  figure(
    { ...plume, what: "The same: share of the kinetic energy beyond 0.2 from the interface", needs: atMost(0.01) },
    () => plumes().stray,
  );

  for (const [name, tube] of Object.entries(SHOCK_TUBES)) {
    for (const order of [2, 3, 4]) {
      const what = `${name}, DG of order ${order}, default settings: overshoot in density, as a share of its range`;
      figure({ what, mesh: "200 segments", needs: atMost(0.02), quick: order === 3 }, () =>
        overshoots(tube, unitBox([200]), dg(order)),
      );
      figure({ what, mesh: "100 × 4 irregular quads", needs: atMost(0.02) }, () =>
        overshoots(tube, unitBox([100, 4], { max: [1, 0.04], jitter: 0.2 }), dg(order)),
      );
    }
  }
});
