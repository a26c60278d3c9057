import { describe, expect, test } from "vitest";
import { createSimulation, runCase } from "../../src/index.ts";
import { scratch } from "../case/support.ts";
import { BOTH, largest, meanOver, run, SHAPES, unitBox } from "../support/flows.ts";
import { gmshMesh } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";
import { diffusionError, frozenGas, hotSpot, opacityJump, profile, shadow } from "../support/radiation.ts";

/** In units where c = a = 1. */
const frozen = (radiation, initial) => frozenGas({ c: 1, a: 1, ...radiation }, initial);
const triangles = (n) => unitBox([n, n], { shape: "tri", jitter: 0.25 });

describe("on frozen gas", () => {
  test("diffusion is consistent on irregular tetrahedra", () => {
    expect(diffusionError(unitBox([4, 4, 4], { shape: "tet", jitter: 0.25 }), 40)).toBeLessThan(0.06);
  });

  test("radiation and gas come to one temperature at the right rate, in steps that choose themselves", () => {
    // With E = 1 + ε and ρ c_v = 4, the difference E - aT⁴ decays at 2cσ, and half of it goes to the gas.
    const relaxing = { mesh: unitBox([2]), ...frozen({ opacity: 5 }, { T: 1, Er: 1 + 1e-4, capacity: 4 }) };
    const { fields } = run({ ...relaxing, time: { end: 0.1 } });
    expect((fields.Er[0] - 1) / 1e-4 / ((1 + 1 / Math.E) / 2)).toBeCloseTo(1, 1.8);
    let longest = 0;
    const watch = (_, { dt }) => {
      longest = Math.max(longest, dt);
    };
    expect(run({ ...relaxing, time: { end: 100, maxStep: 2 } }, { watch }).fields.T[0] - 1).toBeCloseTo(1.25e-5, 8);
    expect(longest).toBeCloseTo(1.95, 0.9);
  });

  test("the flux has no spike where opaque gas shines into a vacuum", () => {
    expect(opacityJump({ Tr: 0 }).spike).toBeLessThan(1.06);
  });

  test("a slanting beam in the dark crosses a periodic side, fades by Beer's law and comes to a steady state", () => {
    const result = run({
      mesh: triangles(10),
      ...frozen({ opacity: 1, tolerance: 0.01 }, { T: 1e-6, Tr: 0, capacity: 1e20 }),
      boundaries: { xmin: { type: "wall", Tr: 1, beam: [4, 3] }, xmax: "extrapolate", ymin: "periodic" },
      time: { end: 1e9 },
    });
    const { Er, Fr } = result.fields;
    expect(meanOver(result.simulation.mesh, (i, x) => Math.abs(Er[i] / Math.exp(-x / 0.8) - 1))).toBeLessThan(0.022);
    expect(largest(Er.map((E, i) => Fr[3 * i + 1] / E - 0.6))).toBeLessThan(1e-8);
    expect(result.simulation.steps).toBeLessThan(120);
  });

  test("a cold, opaque clump absorbs a beam instead of scattering it into its shadow", () => {
    const Tr = profile(run(shadow([56, 32], { tolerance: 0.05 })), "Tr", 1, (x) => x > 55 / 56);
    // Even this coarse mesh keeps all but 1 % of the beam's energy out.
    expect((Tr[0] / 1740) ** 4).toBeLessThan(0.01);
    expect(Tr.at(-1) / (1740 * Math.exp(-0.1 / 4))).toBeCloseTo(1, 2);
  });

  test("a heat wave enters gas a thousand times colder and 1e9 times as opaque", () => {
    const result = run({
      mesh: unitBox([60]),
      ...frozen({ opacity: "1e4 / T^3", c: 1e4, a: 1e-3, tolerance: 1e-3 }, { T: 1e-3 }),
      boundaries: { xmin: { type: "wall", Tr: 1 }, xmax: "wall" },
      time: { end: 600 },
    });
    // The front of ∂T/∂t = D ∂²T⁷/∂x² lies at √((2 + ε)/(1 - ε) D t), with ε = 1/7, and behind it T averages 1 - ε.
    const heat = (6 / 7) * Math.sqrt(2.5 * (4e-3 / 21) * 600);
    expect(Math.abs(result.final.energy / heat - 1)).toBeLessThan(0.03);
    expect(Math.min(...result.fields.T)).toBeCloseTo(1e-3, 6);
  });

  test.skipIf(!hasGmsh())("light flows through a sector with turned periodic sides as through the whole ring", () => {
    const mesh = gmshMesh(
      `SetFactory("OpenCASCADE"); Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2};
       Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 4} {Curve{1};} Transfinite Curve{:} = 11;`,
      2,
    );
    const side = (where, rest) => ({ where, ...rest });
    const { fields } = run({
      mesh,
      ...frozen({ opacity: 1e3, tolerance: 1 }, { T: 1 }),
      boundaries: {
        low: side("y < 1e-9", { type: "periodic", with: "high" }),
        high: side("x - y < 1e-9", { type: "periodic", with: "low" }),
        default: { type: "wall", Tr: "(2 - log2(hypot(x, y)))^0.25" },
      },
      time: { end: 1e7 },
    });
    const error = (i, x, y) => {
      const fick = 1 / (3e3 * Math.LN2 * (x * x + y * y));
      return Math.hypot(fields.Fr[3 * i] / fick - x, fields.Fr[3 * i + 1] / fick - y);
    };
    expect(meanOver(mesh, error)).toBeLessThan(0.05);
  });
});

describe("with the flow", () => {
  test.each(BOTH)("%s steps conserve the energy of matter and radiation, and restart on the same bits", (acoustics) => {
    const description = hotSpot(SHAPES.tri, acoustics);
    description.physics.radiation.tolerance = 0.1;
    const simulation = createSimulation(description);
    const initial = simulation.totals();
    const saved = simulation.advance(0.1).save();
    const fields = simulation.advance().fields();
    const final = simulation.totals();
    expect(final.energy / initial.energy).toBeCloseTo(1, 13);
    expect(final.others.radiation / initial.others.radiation).toBeGreaterThan(1.05);
    simulation.restore(saved);
    expect(simulation.advance().fields()).toEqual(fields);
  });

  test("trapped radiation carries sound at the speed of the mixture, and is carried with the gas", () => {
    // Chandrasekhar's Γ₁, with a hundred times the gas's pressure in the radiation.
    const [beta, gamma] = [1 / 101, 5 / 3];
    const bulkModulus = 101 * (beta + ((4 - 3 * beta) ** 2 * (gamma - 1)) / (beta + 12 * (gamma - 1) * (1 - beta)));
    const [mesh, end] = [unitBox([64]), 0.75 / Math.sqrt(bulkModulus)];
    const { u } = run({
      mesh,
      physics: { eos: { gamma }, radiation: { opacity: 1e9, c: 1e4, a: 300 } },
      initial: { rho: 1, T: 1, u: ["2 + 1e-3 * sin(2 * pi * x)"] },
      boundaries: { xmin: "periodic" },
      time: { end: (2 / 3) * end },
    }).fields;
    const wave = (x) => -1e-3 * Math.sin(2 * Math.PI * (x - (4 / 3) * end));
    expect(meanOver(mesh, (i, x) => Math.abs(u[3 * i] - 2 - wave(x)))).toBeLessThan(1.8e-5);
  });

  test.each([0.03, 300])("a slow eddy on triangles keeps its energy, in implicit steps, with a = %d", (a) => {
    const { kept } = run({
      mesh: triangles(8),
      physics: { radiation: { opacity: 1e9, c: 1e4, a, tolerance: 1 } },
      initial: {
        rho: 1,
        T: "1 + 1e-7 * cos(9 * x)",
        u: ["1e-4 * sin(pi * x) * cos(pi * y)", "-1e-4 * cos(pi * x) * sin(pi * y)"],
      },
      scheme: { acoustics: "implicit" },
      time: { steps: 500 },
    });
    expect(Math.abs(kept - 0.985)).toBeLessThan(0.015);
  });

  test("a beam gives the gas that absorbs it its momentum", () => {
    const { final } = run({
      mesh: unitBox([40]),
      physics: { eos: { R: 1e3 }, radiation: { opacity: "if(0.3 < x < 0.7, 40, 0)", c: 1e6, a: 1e-4 } },
      initial: { rho: 1, T: 1e-3 },
      boundaries: { xmin: { type: "wall", Tr: 1, beam: [1] }, xmax: "wall" },
      time: { end: 1e-3 },
    });
    expect(final.momentum[0] / (1e-4 * 1e-3)).toBeCloseTo(1, 2);
  });
});

describe("bad input", () => {
  const good = { mesh: unitBox([8]), ...frozen({ opacity: 1 }, { T: 1 }), time: { end: 1 } };
  const lit = (keys) => ({ boundaries: { xmin: { type: "wall", ...keys }, xmax: "wall" } });

  test.each([
    [
      frozen({ opacity: "x - 0.5" }, { T: 1 }),
      /physics.radiation.opacity: at x = 0.\d+, opacity is -0.\d+ .* not negative/,
    ],
    [frozen({ opacity: "kappa" }, { T: 1 }), /physics.radiation.opacity: .*kappa/s],
    [frozen({ opacity: 1 }, { T: 1, Tr: -1 }), /initial.Tr: Tr is -1 at x/],
    [frozen({ opacity: 1 }, { T: 1, Tr: 1, Er: 1 }), /give Tr or Er, not both/],
    [frozen({ opacity: 1 }, { T: 1, Fr: [2] }), /initial.Fr: .* is 2 at .* at most 1/],
    [{ physics: { ...good.physics, conductivity: 1 } }, /frozen: it is not supported with viscosity, conductivity/],
    [lit({ Tr: -2 }), /boundaries.xmin.Tr: .* is -2/],
    [lit({ beam: [1] }), /give the beam's Tr/],
    [{ ...lit({ Tr: 1 }), physics: {} }, /no effect without physics.radiation/],
    [{ physics: { eos: "barotropic", radiation: { opacity: 1 } }, initial: { rho: 1 } }, /needs an equation of state/],
  ])("is refused: %#", (change, message) => {
    expect(() => createSimulation({ ...good, ...change })).toThrow(message);
  });

  test("a restart with another opacity is refused", async () => {
    const out = scratch()();
    await runCase({ ...good, time: { steps: 1 } }, { out });
    const changed = { ...good, ...frozen({ opacity: "T" }, { T: 1 }) };
    await expect(runCase(changed, { out, restart: true })).rejects.toThrow(/physics.radiation/);
  });

  test("an opacity that turns negative stops the run", () => {
    const warming = { ...good, ...frozen({ opacity: "if(T < 1.1, 1, -1)" }, { T: 1 }), ...lit({ Tr: 1.19 }) };
    expect(() => run({ ...warming, time: { end: 9 } })).toThrow(
      /broke down .* opacity is -1 in or beside gas with T = 1\./,
    );
  });

  test("a solve that fails is retried, and leaves the last good state", () => {
    const simulation = createSimulation({ ...good, ...lit({ Tr: "if(t > 0, 1e90, 1)" }) });
    const before = simulation.fields();
    expect(() => simulation.step()).toThrow(/at x = 0.0625: Er could not be solved for, even with far shorter steps/);
    expect(simulation.tally.retries).toBeGreaterThan(10);
    expect(simulation.fields()).toEqual(before);
  });
});
