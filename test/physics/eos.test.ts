import { describe, expect, it } from "vitest";
import { buildEos } from "../../src/case/eos.ts";
import { asLoaded } from "../../src/case/inputs.ts";
import { evaluate } from "../../src/formula/inspect.ts";
import { toScalar, ZERO } from "../../src/formula/scalar.ts";
import { POSITION, Scope } from "../../src/formula/scope.ts";
import { createSimulation, equationOfState, f } from "../../src/index.ts";
import { sampler } from "../../src/kernel/sample.ts";
import { Team } from "../../src/kernel/team.ts";
import { complaint } from "../case/support.ts";
import { csv, GASES, spread, tableOf, VAN_DER_WAALS } from "../support/gases.ts";

const team = new Team();
const caseWith = (eos, others = {}) => ({
  mesh: { box: { min: 0, max: 1, cells: 4 } },
  physics: { eos },
  initial: { rho: 1, p: 1 },
  time: { steps: 1 },
  ...others,
});
const gasOf = (eos, onNote = undefined) => buildEos(asLoaded(caseWith(eos)), onNote);
const at = (formula, ...values) => evaluate(formula(...values.map(toScalar)));
const error = (value, exact) => Math.abs(value / exact - 1);

function stateOf(isentrope, s) {
  const scope = new Scope({ ...isentrope, s });
  return ["density", "pressure", "enthalpy"].map((name) => evaluate(scope.compile(name)));
}

describe.each(Object.entries(GASES))("%s", (_, { eos, isentrope }) => {
  const gas = gasOf(eos);
  const [rho, p, h] = stateOf(isentrope, 0.1);
  const background = { rho: toScalar(rho), p: toScalar(p) };
  const changes = sampler(team, Object.values(gas.isentrope(background.rho, background.p, POSITION[0])));
  const along = (dh) => changes(Float64Array.of(dh, 0, 0)).map(([value]) => value);

  it("follows its exact isentrope to round-off, with the sound speed and the work that go with it", () => {
    for (const s of [-0.7, 0.12, 1]) {
      const [rho1, p1, h1] = stateOf(isentrope, s);
      const [drho, dp] = along(h1 - h);
      expect(Math.max(error(rho + drho, rho1), error(p + dp, p1))).toBeLessThan(2e-14);
      const enthalpy = (rho, p) => (at(gas.energy, rho, p) + p) / rho;
      expect(enthalpy(rho1, p1) - enthalpy(rho, p)).toBeCloseTo(h1 - h, 12);
    }
    const [drho, dp] = along(1e-13);
    expect(error(dp, 1e-13 * rho)).toBeLessThan(1e-11);
    expect(error(at(gas.bulkModulus, rho, p), (rho * dp) / drho)).toBeLessThan(1e-11);
    expect(along(0).map(Math.abs)).toEqual([0, 0]);
  });

  it("keeps the digits of departures of every size, and has none in the background state", () => {
    for (const size of [0, 1e-15, 1e-9, 1e-7, 1e-5, -0.2]) {
      const [drho, dp] = gas.isBarotropic ? along(size) : [size / 3, size];
      const dEnergy = gas.energyDeparture(background, toScalar(drho), toScalar(dp));
      const back = evaluate(gas.pressureDeparture(background, toScalar(drho), dEnergy));
      expect(Math.abs(back - dp)).toBeLessThanOrEqual(1e-9 * Math.abs(size));
      const whole = at(gas.energy, rho + drho, p + dp) - evaluate(gas.energyAtRest(background));
      expect(evaluate(dEnergy)).toBeCloseTo(whole, 13);
      if (size === 0) expect(Math.abs(evaluate(dEnergy))).toBe(0);
    }
    const bare = { rho: ZERO, p: toScalar(0.9 * p) };
    const dEnergy = gas.energyDeparture(bare, background.rho, toScalar(0.1 * p));
    expect(evaluate(gas.pressureDeparture(bare, background.rho, dEnergy))).toBeCloseTo(0.1 * p, 13);
    expect(evaluate(dEnergy) + evaluate(gas.energyAtRest(bare))).toBeCloseTo(at(gas.energy, rho, p), 13);
  });

  it("has a temperature that agrees with its energy, or says that it has none", () => {
    if (gas.lacksTemperature) return expect(complaint(() => at(gas.density, 1, 1))).toMatch(/temperature is needed/);
    const T = at(gas.temperature, rho, p);
    expect(Math.max(error(at(gas.density, p, T), rho), error(at(gas.pressure, rho, T), p))).toBeLessThan(1e-14);
    const [cool, warm] = [T * (1 - 1e-5), T * (1 + 1e-5)].map((heat) => at(gas.pressure, rho, heat));
    const dEnergy = at(gas.energy, rho, warm) - at(gas.energy, rho, cool);
    expect(error(at(gas.heatCapacity, rho, p), dEnergy / (2e-5 * T))).toBeLessThan(1e-8);
    expect(error(at(gas.gruneisen, rho, p), (warm - cool) / dEnergy)).toBeLessThan(1e-8);
    const [, p1, h1] = stateOf(isentrope, 0.5);
    const flowing = gas.expanded({ p: background.p, temperature: toScalar(T) }, toScalar(Math.sqrt(2 * (h - h1))));
    expect(error(evaluate(flowing.p), p1)).toBeLessThan(1e-13);
  });
});

describe("gas with radiation", () => {
  const [R, a] = [1.3e8, 7.5657e-15];
  const formulas = equationOfState({
    p: ({ rho, T }) => f`${rho} * ${R} * ${T} + ${a} * ${T}^4 / 3`,
    e: ({ rho, T }) => f`1.5 * ${R} * ${T} + ${a} * ${T}^4 / ${rho}`,
  });
  const state = (rho, T) => [rho * R * T + (a * T ** 4) / 3, 1.5 * R * T + (a * T ** 4) / rho];
  const table = (count) => gasOf(tableOf(csv("rho,T,p,e", spread(0.1, 10, count), spread(1e7, 1e8, count), state)));

  /** Chandrasekhar's Γ₁, as in Berberich, Käppeli et al. (2021), (31). */
  function soundError(gas, rho, T) {
    const [p] = state(rho, T);
    const b = (rho * R * T) / p;
    return error(at(gas.bulkModulus, rho, p), p * (b + ((4 - 3 * b) ** 2 * 2) / 3 / (b + 8 * (1 - b))));
  }

  it("has Chandrasekhar's sound speed in a star's units, built in or as formulas", () => {
    for (const gas of [gasOf({ type: "radiation", gamma: 5 / 3, R, a }), gasOf(formulas)]) {
      for (const rho of [1e-9, 1, 1e6])
        for (const T of [10, 1e4, 3e7, 1e10]) expect(soundError(gas, rho, T)).toBeLessThan(1e-13);
    }
  });

  it("is approached by tables at second order, with a continuous sound speed", () => {
    const gases = [table(11), table(41)];
    const worst = (gas) => Math.max(...spread(1.1e7, 9e7, 23).map((T, i) => soundError(gas, 0.3 + i / 5, T)));
    expect(worst(gases[1])).toBeLessThan(Math.min(1e-3, worst(gases[0]) / 10));
    const [below, above] = [1 - 1e-9, 1 + 1e-9].map((k) => at(gases[0].bulkModulus, k, k * k * state(1, 10 ** 7.5)[0]));
    expect(error(below, above)).toBeLessThan(1e-7);
  });
});

describe("a van der Waals gas", () => {
  it("finds the vapour's density, the liquid's within a range, and one next to the pole", () => {
    const pressure = (rho, T) => (8 * rho * T) / (3 - rho) - 3 * rho ** 2;
    const [whole, liquid] = [gasOf(VAN_DER_WAALS), gasOf({ ...VAN_DER_WAALS, range: { rho: [1.5, 3] } })];
    for (const [gas, rho, T] of [
      [whole, 0.3, 0.9],
      [liquid, 1.7, 0.9],
      [whole, 2.9, 2],
      [whole, 1e-12, 2],
    ]) {
      expect(error(at(gas.density, pressure(rho, T), T), rho)).toBeLessThan(1e-13);
    }
  });
});

describe("tables", () => {
  const ideal = (header, row) => csv(header, [4, 1, 0.5, 2], [1, 2, 3], row);
  const plain = ideal("rho,T,p,e", (rho, T) => [rho * T, 2.5 * T]);

  it("are read in any order, by usual headers or named ones, on a grid of T or of e", () => {
    const notes = [];
    const logarithms = csv("lgD,T,p [kPa],e", [-1, 0, 1], [1, 2, 3], (lg, T) => [(10 ** lg * T) / 1000, 2.5 * T]);
    const sheet = ideal("Density (kg/m3),Temperature (K),Pressure (Pa),Internal energy (J/kg)", (rho, T) => [
      rho * T,
      2.5 * T,
    ]);
    const tables = [
      tableOf(`# Air\r\n${sheet.replaceAll(",", ";").replaceAll(".", ",").replaceAll("\n", "\r\n")}`),
      tableOf(ideal("rho,e,p", (rho, e) => [0.4 * rho * e])),
      tableOf(ideal("rho,e,p,T", (rho, e) => [0.4 * rho * e, e * rho ** 0.1])),
      tableOf(logarithms, { columns: { rho: { name: "lgD", log10: true }, p: { name: "p [kPa]", scale: 1000 } } }),
    ];
    for (const eos of tables)
      expect(at(gasOf(eos, (note) => notes.push(note)).bulkModulus, 1.3, 1.5)).toBeCloseTo(2.1, 13);
    expect(notes).toEqual([]);
    gasOf(tableOf(plain.replace(",p,", ",p (bar),")), (note) => notes.push(note));
    expect(notes).toEqual([expect.stringContaining('"p (bar)" is used as it stands')]);
  });

  it("may hold negative energies and pressures", () => {
    const gas = gasOf(
      tableOf(csv("rho,T,p,e", spread(1, 2, 30), spread(1, 2, 30), (rho, T) => [rho * T - 2, 2.5 * T - 4])),
    );
    expect(error(at(gas.bulkModulus, 1.2, -0.2), 1.8 - 0.08)).toBeLessThan(1e-3);
    expect(gas.pInf).toBe(1);
  });

  it("know their range, edges included", () => {
    const { holds, description } = gasOf(tableOf(plain)).range;
    expect(
      [
        [0.5, 0.5],
        [4, 12],
        [4.1, 8],
        [1, 3.1],
        [1, -1],
      ].map((state) => at(holds, ...state)),
    ).toEqual([1, 1, 0, 0, 0]);
    expect(description).toContain("rho from 0.5 to 4, T from 1 to 3");
  });

  it.each([
    ["rho,", "mass,", /no column for rho; name it/],
    ["1,2,2,5\n", "", /there is none for rho = 1, T = 2/],
    ["1,2,2,5\n", "1,2,2,5\n1,2,2,5\n", /lines 6 and 7 are both for rho = 1, T = 2/],
    ["1,2,2,5", "1,2,9,5", /line 7: p must rise with T at a fixed rho, but 3 follows 9 on line 6/],
    ["1,2,2,5", "1,2,NaN,5", /line 6, "p": expected a finite number/],
    [/^0.5,/gm, "0,", /line 8: rho is 0/],
  ])("are refused with %s changed to %s", (from, to, message) => {
    expect(complaint(() => createSimulation(caseWith(tableOf(plain.replace(from, to)))))).toMatch(message);
  });
});

describe("bad parameters", () => {
  it.each([
    [{ type: "stiffened", gamma: 4 }, /physics.eos: the key "pInf" is missing/],
    [{ type: "stiffened", gamma: 1, pInf: 1 }, /gamma is 1, and must be a number above 1/],
    [{ type: "radiation", a: 0 }, /a is 0/],
    [{ type: "barotropic", gamma: 0.5 }, /gamma is 0.5, and must be a number of at least 1/],
    [{ type: "barotropic", K: 2, p: "rho" }, /either K and gamma, or p/],
    [{ type: "barotropic", p: "rho * e" }, /p may depend on rho alone/],
    [{ type: "formula", p: "rho * T" }, /p depends on T. Give p and e in terms of rho and T/],
    [{ type: "formula", p: "rho * T", e: 2 }, /e must depend on T/],
    [{ type: "formula", p: "rho * e * x" }, /physics.eos.p: .* not x, y, z or t/],
    [{ type: "formula", p: "rho * e * r" }, /physics.eos.p: .* not r/],
    [{ type: "formula", p: "rh * e" }, /physics.eos.p: .*"rho"/s],
    [{ type: "formula", p: "rho * e", range: { T: [1, 2] } }, /may bound rho and e/],
    [{ type: "formula", p: "rho * e", range: { e: [2, 1] } }, /range of e must rise/],
    [{ type: "table", file: "absent.csv" }, /physics.eos.file: absent.csv/],
  ])("%j", (eos, message) => {
    expect(complaint(() => createSimulation(caseWith(eos, { define: { r: "2 * x" } })))).toMatch(message);
  });
});
