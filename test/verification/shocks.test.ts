import { describe, expect, it } from "vitest";
import { boxMesh } from "../../src/index.ts";
import { BOTH, largest, meanOver, run, SHAPES, simplices, unitBox } from "../support/flows.ts";
import { hasGmsh } from "../support/optional.ts";
import { exactDensity } from "../support/riemann.ts";

// [rho, u, p] on each side of x = 0.5.
const TUBES = {
  sod: { left: [1, 0, 1], right: [0.125, 0, 0.1], end: 0.2 },
  "1e5 pressure ratio": { left: [1, 0, 1000], right: [1, 0, 0.01], end: 0.012 },
  "double rarefaction": { left: [1, -2, 0.4], right: [1, 2, 0.4], end: 0.15 },
  "1000:1 tube": { left: [1000, 0, 1000], right: [1, 0, 1], end: 0.12 },
  "cold collision": { left: [1, 1, 1e-6], right: [1, -1, 1e-6], end: 0.5 },
  "moving 1000:1 contact": { left: [1000, 1, 1], right: [1, 1, 1], end: 0.2 },
  "moving 1:1000 contact": { left: [1, 1, 1], right: [1000, 1, 1], end: 0.2 },
};

function tube({ left, right, end }, mesh, scheme) {
  const [rho, u, p] = [0, 1, 2].map((i) => `if(x < 0.5, ${left[i]}, ${right[i]})`);
  const boundaries = {
    ends: { type: "extrapolate", where: "abs(x - 0.5) > 0.5 - 1e-9" },
    ...(mesh.dimension > 1 && { default: "wall" }),
  };
  const { fields, simulation } = run({ mesh, initial: { rho, u: [u, 0, 0], p }, boundaries, scheme, time: { end } });
  expect([...fields.rho, ...fields.p].every((value) => value > 0)).toBe(true);
  const exact = exactDensity(left, right);
  return { ...fields, simulation, error: meanOver(mesh, (i, x) => Math.abs(fields.rho[i] - exact((x - 0.5) / end))) };
}

it("the exact solver gives the star densities of Chalons, Girardin and Kokh's tube", () => {
  expect([250, 400].map(exactDensity([1, 0, 1e5], [0.1, 0, 1e4]))).toEqual([
    expect.closeTo(0.407759, 5),
    expect.closeTo(0.204438, 5),
  ]);
});

describe.each(["hllc", "rusanov", "roe", "relaxation"])("the %s flux", (flux) => {
  it.each(Object.keys(TUBES))("converges on the %s", (name) => {
    const [coarse, fine] = [100, 400].map((n) => tube(TUBES[name], unitBox([n]), { flux }).error);
    expect(fine).toBeLessThan(0.55 * coarse);
  });

  it("solves Sod's problem on irregular triangles", () => {
    const mesh = boxMesh({ min: [0, 0], max: [1, 0.05], cells: [80, 4], shape: "tri", jitter: 0.2 });
    expect(tube(TUBES.sod, mesh, { flux }).error).toBeLessThan(0.007);
  });

  it("keeps a contact at rest, unless it is Rusanov's", () => {
    const { error } = tube({ left: [5, 0, 1], right: [1, 0, 1], end: 0.2 }, unitBox([50]), { flux, order: 1 });
    expect(error < 1e-14).toBe(flux !== "rusanov");
  });
});

it("Roe's flux keeps a standing shock sharp, but opens the same jump reversed into a fan", () => {
  const [before, behind] = [
    [1, 2 * Math.sqrt(1.4), 1],
    [8 / 3, 0.75 * Math.sqrt(1.4), 4.5],
  ];
  const error = (left, right) => tube({ left, right, end: 0.1 }, unitBox([200]), { flux: "roe", order: 1 }).error;
  expect(error(before, behind)).toBeLessThan(1e-12);
  expect(error(behind, before)).toBeLessThan(0.03);
});

it("a drop 1000 times as dense as the gas round it rides along undisturbed, in implicit steps", () => {
  const { fields } = run({
    mesh: unitBox([24, 24]),
    initial: { rho: "if(hypot(x - 0.5, y - 0.5) < 0.25, 1000, 1)", u: [1, 0], p: 1e4 },
    boundaries: { default: "periodic" },
    scheme: { acoustics: "implicit" },
    time: { end: 4 },
  });
  expect(largest(fields.u.map((u, i) => u - [1, 0, 0][i % 3]))).toBeLessThan(1e-7);
});

describe("implicit steps overshoot a shock by less than 5 % of its jump", () => {
  const meshes = {
    segments: unitBox([100]),
    triangles: boxMesh({ min: [0, 0], max: [1, 0.04], cells: [75, 3], shape: "tri", jitter: 0.2 }),
  };
  // The exact pressure and speed behind the shock.
  const cases = [
    ["a weak tube", { left: [2, 0, 2], right: [1, 0, 1], end: 0.25 }, 1.40179, 0.29287],
    ["Sod's tube", TUBES.sod, 0.30313, 0.92745],
    ["the 1e5 pressure ratio", TUBES["1e5 pressure ratio"], 460.894, 19.5975],
  ];
  it.each(Object.keys(meshes).flatMap((mesh) => cases.map((each) => [mesh, ...each])))(
    "on %s, in %s",
    (name, _, problem, pStar, uStar) => {
      const { p, u } = tube(problem, meshes[name], { acoustics: "implicit" });
      const shocked = [...p.keys()].filter((i) => meshes[name].cells.centroid[3 * i] > 0.5 + uStar * problem.end);
      expect(largest(shocked.map((i) => p[i] - problem.right[2])) / (pStar - problem.right[2])).toBeCloseTo(1, 1);
      expect(largest(shocked.map((i) => u[3 * i])) / uStar).toBeCloseTo(1, 1);
    },
  );
});

describe.each(BOTH)("with %s acoustics", (acoustics) => {
  it.each(Object.keys(TUBES).flatMap((name) => [1, 2].map((order) => [name, order])))(
    "the %s converges at order %d",
    (name, order) => {
      const [coarse, fine] = [100, 400].map((n) => tube(TUBES[name], unitBox([n]), { acoustics, order }).error);
      expect(fine).toBeLessThan((order === 1 ? 0.65 : 0.5) * coarse);
    },
  );

  it("each limiter halves the first-order error, and the less a limiter cuts slopes the smaller its error is", () => {
    const solve = (scheme) => tube(TUBES.sod, unitBox([200]), { acoustics, ...scheme });
    const runs = ["minmod", "venkatakrishnan", "barth-jespersen"].map((limiter) => solve({ limiter }));
    const [minmod, venkatakrishnan, barthJespersen] = runs.map(({ error }) => error);
    expect(minmod).toBeLessThan(solve({ order: 1 }).error / 2);
    expect(venkatakrishnan).toBeLessThan(minmod);
    expect(barthJespersen).toBeLessThan(venkatakrishnan);
    for (const { rho } of runs) expect(largest(rho)).toBeLessThan(1.01);
  });

  describe.skipIf(!hasGmsh())("on triangles of size 0.01", () => {
    it.each([
      ["sod", { explicit: 0.006, implicit: 0.015 }],
      ["1e5 pressure ratio", { explicit: 0.12, implicit: 0.2 }],
      ["double rarefaction", { explicit: 0.01, implicit: 0.02 }],
      ["cold collision", { explicit: 0.12, implicit: 0.12 }],
    ])("the %s is near the exact solution", (name, allowed) => {
      expect(tube(TUBES[name], simplices(0.01, [1, 0.1]), { acoustics }).error).toBeLessThan(allowed[acoustics]);
    });
  });

  it.each(["line", "tri", "quad", "tet", "pyramid"])("a moving contact keeps u and p on %s cells", (shape) => {
    for (const name of ["moving 1000:1 contact", "moving 1:1000 contact"]) {
      const { u, p } = tube(TUBES[name], SHAPES[shape], { acoustics });
      expect(largest(u.map((value, i) => value - (i % 3 === 0 ? 1 : 0)))).toBeLessThan(1e-10);
      expect(largest(p.map((value) => value - 1))).toBeLessThan(1e-10);
    }
  });

  it.each([{ limiter: "none", dualEnergy: false }, { limiter: "none" }, { limiter: "auto" }])(
    "gas that is torn apart stays positive, and loses nothing with %j",
    (scheme) => {
      const { simulation, initial, final, fields } = run({
        mesh: unitBox([20, 20], { shape: "tri", jitter: 0.2 }),
        initial: {
          rho: "if(hypot(x - 0.5, y - 0.5) < 0.2, 1000, 1)",
          u: ["20 * sign(x - 0.5)", "20 * sign(y - 0.5)"],
          p: 0.01,
        },
        scheme: { acoustics, ...scheme },
        time: { end: 0.02 },
      });
      if (scheme.dualEnergy === false) expect(simulation.tally.demotedCells).toBeGreaterThan(0);
      expect([...fields.rho, ...fields.p].every((value) => value > 0)).toBe(true);
      expect(final.mass / initial.mass - 1).toBeCloseTo(0, 12);
      expect(final.energy / initial.energy - 1).toBeCloseTo(0, 12);
    },
  );
});
