import { describe, expect, it } from "vitest";
import { createSimulation, equationOfState, f } from "../../src/index.ts";
import { complaint } from "../case/support.ts";
import { BOTH, largest, run, SHAPES, unitBox } from "../support/flows.ts";
import { atmosphere, csv, GASES, spread, tableOf, VAN_DER_WAALS } from "../support/gases.ts";

const gap = (a, b) => largest(a.map((value, i) => value - b[i]));

describe("equations of state", () => {
  it("reproduce the ideal gas's shock tube as a table, as formulas and from a program", () => {
    const tube = (eos) =>
      run({
        mesh: unitBox([50]),
        define: { gamma: 1.4 },
        physics: { eos },
        initial: { rho: "if(x < 0.5, 1, 0.125)", p: "if(x < 0.5, 1, 0.1)" },
        time: { end: 0.2 },
      });
    const ideal = tube("ideal");
    for (const eos of [
      GASES.table.eos,
      { type: "formula", p: "(gamma - 1) * rho * e" },
      equationOfState({ p: ({ rho, T }) => f`${rho} * ${T}^2`, e: ({ T }) => f`2.5 * ${T}^2` }),
    ]) {
      const { fields, final } = tube(eos);
      for (const name of ["rho", "u", "p"]) expect(gap(fields[name], ideal.fields[name])).toBeLessThan(1e-10);
      expect(final.energy).toBeCloseTo(ideal.final.energy, 12);
    }
  });

  it.each(Object.keys(GASES))("%s keeps a background on tetrahedra, and the digits of a faint pulse", (name) => {
    const { define, physics } = atmosphere(GASES[name]);
    const pulse = (size) => `${size} * exp(-20 * (x - 0.5)^2)`;
    // Any fainter, and the acoustic indicator would take the motion for round-off and change the flux, in any gas.
    const [rest, faint, plain] = [0, 1e-13, 1e-5].map(
      (size) =>
        run({
          mesh: SHAPES.tet,
          define,
          physics: { ...physics, background: { rho: "density", p: "pressure" } },
          initial: { drho: pulse(size) },
          scheme: { acoustics: "explicit" },
          time: { steps: 10 },
        }).fields.u,
    );
    expect(largest(rest)).toBe(0);
    expect(
      gap(
        faint.map((u) => 1e8 * u),
        plain,
      ),
    ).toBeLessThan(1e-4 * largest(plain));
  });

  it.each(BOTH)("let water bear a tension, with %s steps", (acoustics) => {
    const { fields } = run({
      mesh: unitBox([100]),
      physics: { eos: { type: "stiffened", gamma: 4.4, pInf: 6e8 } },
      initial: { rho: 1000, u: ["if(x < 0.5, -10, 10)"], p: 1e5 },
      boundaries: { default: "extrapolate" },
      scheme: { acoustics },
      time: { end: 2e-4, maxStep: 2e-6 },
    });
    const c = Math.sqrt((4.4 * (6e8 + 1e5)) / 1000);
    expect(fields.p[50] / ((6e8 + 1e5) * (1 - (1.7 * 10) / c) ** (4.4 / 1.7) - 6e8)).toBeCloseTo(1, 2);
  });

  it("take a barotropic gas's pressure from its density, and refuse another", () => {
    const column = (background, xmin) => ({
      mesh: unitBox([20]),
      physics: { eos: { type: "barotropic", K: 2, gamma: 1 }, potential: "2 * x", background },
      initial: {},
      boundaries: { xmin, xmax: "wall" },
      time: { steps: 5 },
    });
    const [rho, state] = ["exp(-x)", { type: "state", rho: 1 }];
    expect(largest(run(column({ rho }, state)).fields.u)).toBe(0);
    const refusal = (...parts) => complaint(() => createSimulation(column(...parts)));
    expect(refusal({ rho, p: "1 + 2 * exp(-x)" }, state)).toMatch(/^physics.background: p is .* only the density/);
    expect(refusal({ rho }, { ...state, p: 3 })).toMatch(/^boundaries.xmin: p is 3 .* gives 2/);
    expect(refusal({ rho }, { type: "inflow", u: [1], T: 1 })).toMatch(/^boundaries.xmin: a temperature is needed/);
  });

  it("balance a tabulated temperature", () => {
    const { file } = tableOf("x,T\n0,2\n1,2\n");
    const { simulation, fields } = run({
      mesh: unitBox([20]),
      tables: { air: { file, hydrostatic: { from: "T", gravity: 3, p: 5 } } },
      physics: { eos: VAN_DER_WAALS, potential: "air_potential(x)", background: { rho: "air_rho(x)", p: "air_p(x)" } },
      initial: {},
      time: { steps: 1 },
    });
    // At one temperature, Gibbs's free energy and the potential have a constant sum.
    const gibbs = (rho) => (16 / 3) * Math.log((2 * rho) / (3 - rho)) + 16 / (3 - rho) - 6 * rho;
    const sums = fields.rho.map((rho, i) => gibbs(rho) + 3 * simulation.mesh.cells.centroid[3 * i]);
    expect(largest(sums.map((sum) => sum - gibbs(1)))).toBeLessThan(1e-10);
  });

  it("report a state outside their range with its place, at the start or later", () => {
    const eos = tableOf(csv("rho,T,p,e", spread(0.5, 2, 3), spread(0.5, 2, 3), (rho, T) => [rho * T, 2.5 * T]));
    const tube = (physics, initial) => ({ mesh: unitBox([20]), physics, initial, time: { end: 1, steps: 500 } });
    expect(complaint(() => createSimulation(tube({ eos }, { rho: "1 + 2 * x", p: 2 })))).toMatch(
      /x = 0.975, .* the table \(rho from 0.5 to 2/,
    );
    expect(
      complaint(() => createSimulation(tube({ eos: { ...VAN_DER_WAALS, tension: 2 } }, { rho: 1, p: -1.5 }))),
    ).toMatch(/sound speed/);
    expect(() => run(tube({ eos }, { rho: 1, p: 1, u: [1.5] }))).toThrow(/range of the table/);
  });
});
