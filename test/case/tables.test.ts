import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseSheet } from "../../src/base/csv.ts";
import { findUsualMarks } from "../../src/base/missing.ts";
import { createSimulation } from "../../src/run/create.ts";
import { complaint, gap, largest, scratch } from "./support.ts";

const CLEAN = "z,T\n0,288.15\n1000,281.5\n2500.5,-0.025\n";
const COLUMNS = [
  [0, 1000, 2500.5],
  [288.15, 281.5, -0.025],
];
const read = (text, decimal?) => ["z", "T"].map((name) => [...parseSheet(text, decimal).column(name)]);

describe("a CSV file", () => {
  test.each([
    ["semicolons and decimal commas", "z;T\n0;288,15\n1.000;281,5\n2.500,5;-0,025"],
    ["Excel's hint", "sep=;\nz;T\n0;288.15\n1000;281.5\n2500.5;-0.025"],
    ["capitals, and a column without a unit", CLEAN.replace("z,T", "Z,T,site\nm,K,")],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["aligned columns under a commented header", "# A model\n#  z   T\n 0  288.15\n 1D3  281.5\n2500.5 −2.5e-2"],
    [
      "a title, units, blank rows and a footer",
      "Denver, CO,\n,,\nz,T,\nm,K,\n\n0,288.15,\n1000,281.5,\n,,\n2500.5,-0.025,\nSource: us",
    ],
    ["quotes and grouped thousands", '"z","T"\n"0","288.15"\n"1,000","281.5"\n"2,500.5","-0.025"'],
    [
      "tabs, and numbers in its title",
      `At 15 C, and 6.5 C less for each km up to 11 km\n\n${CLEAN.replaceAll(",", "\t")}`,
    ],
    [
      "spaces, and numbers in its titles and footer",
      `Some place\nRun 3 12\n${CLEAN.replaceAll(",", " ")}Table 3 of 1976`,
    ],
    ["a title above a commented header", `Some long title\n# ${CLEAN.replaceAll(",", " ")}`],
    ["no-break spaces", CLEAN.replaceAll(",", "\u00a0\u00a0")],
    ["a column of remarks", 'T, remark, z\n288.15,"a, b\nc",0\n# cloud, rain\n281.5,,1000\n-0.025,top,2500.5'],
  ])("with %s gives the clean file's numbers", (_, text) => {
    expect(read(text)).toEqual(COLUMNS);
  });

  test.each([
    ["z;T\n0;1.234\n1;2.345", /line 2, "T": "1.234" may be 1.234 or 1234; set the table's decimal/],
    ["z;T\n0;0,5\n1;0.5", /line 3, "T": expected a number with a decimal comma/],
    ["z,T\n0,288,15\n1,2", /line 2 has 3 values, but the header on line 1 has 2/],
    ["z,T\n0,1\n1,\n2,3", /line 3, "T": expected a finite number but found nothing/],
    ["z,T\n0,n/a\n1,2\n2,3", /line 2, "T": expected a finite number but found "n\/a"/],
    ["z,T\n0,1\nz,T\n2,3", /line 3, "z"/],
    ["0,1\n1,2", /expected a header/],
    ["z,T,T\n0,1,2", /two columns are called "T"/],
  ])("%j is refused", (text, message) => {
    expect(complaint(() => read(text))).toMatch(message);
  });

  test("can be told its decimal mark", () => {
    expect(read("z;T\n0;1.234", "comma")).toEqual([[0], [1234]]);
  });

  test("cut anywhere gives the rows before the cut, or an error", () => {
    for (let cut = 0; cut < CLEAN.length; cut++) {
      complaint(() => {
        const [z, T] = read(CLEAN.slice(0, cut));
        expect([z, T.slice(0, -1)]).toEqual([COLUMNS[0].slice(0, z.length), COLUMNS[1].slice(0, z.length - 1)]);
      });
    }
  });

  test("with one character changed in its numbers is refused, or wrong in that number alone", () => {
    const at = fc.integer({ min: 4, max: CLEAN.length - 1 });
    const character = fc.oneof(fc.constantFrom(...',;\t |"\n.-e'), fc.string({ minLength: 1, maxLength: 1 }));
    fc.assert(
      fc.property(at, character, (i, damage) => {
        fc.pre(damage !== "#");
        complaint(() => {
          const values = read(CLEAN.slice(0, i) + damage + CLEAN.slice(i + 1)).flat();
          expect(values).toHaveLength(6);
          expect(COLUMNS.flat().filter((value, k) => value !== values[k]).length).toBeLessThanOrEqual(1);
        });
      }),
      { seed: 3, numRuns: 2000 },
    );
  });
});

const tabulated = (header, count, row) =>
  [header, ...Array.from({ length: count + 1 }, (_, i) => row(i / count))].join("\n");

function simulate(csv, table, rest) {
  const file = scratch({ "a.csv": csv })("a.csv");
  const mesh = { box: { min: [0], max: [1], cells: [50] } };
  return createSimulation({ mesh, tables: { a: { file, ...table } }, time: { steps: 20 }, ...rest });
}

describe("a table's columns", () => {
  test("are smooth functions, whichever way the rows run", () => {
    const csv = tabulated("Height (m),Density (kg/m3)", 20, (s) => [1 - s, Math.exp(1 - s)]);
    const simulation = simulate(csv, {}, { initial: { rho: "a_Density(x)", p: 1 } });
    expect(gap(simulation.mesh, simulation.fields().rho, Math.exp)).toBeLessThan(2e-5);
  });

  test("do not overshoot at a jump", () => {
    const { rho } = simulate("x,v\n0,1\n0.4,1\n0.5,9\n1,9.1", {}, { initial: { rho: "a_v(x)", p: 1 } }).fields();
    expect([Math.min(...rho), Math.max(...rho) <= 9.1]).toEqual([1, true]);
  });

  test("may drive a boundary in time", () => {
    const boundaries = { xmin: { type: "inflow", u: ["a_speed(t)"], rho: 1 }, default: "extrapolate" };
    const rest = { initial: { rho: 1, p: 1 }, boundaries, scheme: { acoustics: "explicit" }, time: { end: 0.5 } };
    expect(simulate("t,speed\n0,0\n1,0.02", {}, rest).advance().load("xmin").massFlow).toBeCloseTo(-0.01, 3);
    expect(complaint(() => simulate("t,speed\n0,0\n0.4,1", {}, rest))).toMatch(
      /xmin.u.0: a_speed is asked for its value at 0.5/,
    );
  });

  test.each([
    ["x,v\n0,1\n0.9,2", /initial.rho: a_v is asked for its value at 0.99.*covers only 0 to 0.9/],
    ["x,v\n0,1\n1,2\n1,3", /tables.a: .*a.csv: line 4: "x" must rise or fall/],
    ["x,w\n0,1\n1,2", /initial.rho: .*unknown function "a_v". Did you mean "a_[xw]"/],
    ["x,v\n0,1\n1,?", /tables.a: .*a.csv: line 3, "v"/],
  ])("in %j are refused", (csv, message) => {
    expect(complaint(() => simulate(csv, {}, { initial: { rho: "a_v(x)", p: 1 } }))).toMatch(message);
  });
});

describe("missing values", () => {
  const SOUNDING = `00000 XXX Somewhere Observations at 12Z 01 Jan 2020

-----------------------------------
   PRES   HGHT   TEMP   DWPT   SKNT
    hPa      m      C      C   knot
-----------------------------------
 1000.0    111
  977.7    300   13.1    3.1     10
  866.5   1300    6.6            12
  765.8   2300    0.1   -9.9       
  674.7   3300   -6.4            16
Station information and sounding indices
   Station elevation: 300.0
`;
  function start(text, table, rest) {
    const [file, notes] = [scratch({ "a.txt": text })("a.txt"), []];
    const given = { tables: { a: { file, ...table } }, time: { steps: 1 }, ...rest };
    return { simulation: createSimulation(given, { onNote: (note) => notes.push(note) }), notes };
  }
  const air = (bottom) => ({
    mesh: { box: { min: [bottom], max: [3300], cells: [30] } },
    physics: { eos: { R: 287.053 } },
    initial: { rho: "a_rho(x)", p: "a_p(x)", u: ["a_w(x)"] },
  });
  const table = {
    columns: { z: "HGHT", T: { name: "TEMP", offset: 273.15 }, p: { name: "PRES", scale: 100 }, w: "SKNT" },
    hydrostatic: { from: "T", gravity: 9.80665 },
  };

  test("as blanks in a sounding leave the standard atmosphere, from the ground up", () => {
    const { simulation, notes } = start(SOUNDING, table, air(300));
    const { p, u } = simulation.fields();
    expect(gap(simulation.mesh, p, (z) => 101325 * (1 - (0.0065 * z) / 288.15) ** 5.2559)).toBeLessThan(10);
    const wind = u.filter((_, i) => i % 3 === 0);
    expect(gap(simulation.mesh, wind, (z) => 9.4 + z / 500)).toBeLessThan(1e-12);
    expect(notes.join()).toMatch(/"T" has no value in 1 row, first on line 7.*"w" has no value in 2 rows/);
    expect(complaint(() => start(SOUNDING, table, air(111)))).toMatch(/covers only 300 to 3300/);
  });

  test("are not guessed where the columns do not line up", () => {
    expect(complaint(() => read("z w T\n0 10 288.15\n1000 281.5"))).toMatch(/line 3 has fewer values.*do not line up/);
  });

  test.each([-9999, -999.9, 32767, 9.96921e36])("as %d are noted, and left out once declared", (mark) => {
    const csv = `x,v\n0,1\n0.5,${mark}\n1,2`;
    const rest = { mesh: { box: { min: [0], max: [1], cells: [5] } }, initial: { rho: "1 + abs(a_v(x))", p: 1 } };
    expect(start(csv, {}, rest).notes).toEqual([expect.stringContaining(`line 3, "v": ${mark} is used as data`)]);
    expect(start(csv, { missing: [] }, rest).notes).toEqual([]);
    const { simulation } = start(csv, { missing: mark }, rest);
    expect(gap(simulation.mesh, simulation.fields().rho, (x) => 2 + x)).toBeLessThan(1e-14);
  });

  test("are not seen in real depths, heights and masses", () => {
    for (const values of [
      [-950, -999, -20],
      [0, 9500, 9999],
      [0, 1e25, 1e28, 1e30],
    ]) {
      expect(findUsualMarks(Float64Array.from(values)).size).toBe(0);
    }
  });
});

describe("hydrostatic integration", () => {
  const physics = { potential: "a_potential(x)", background: { rho: "a_rho(x)", p: "a_p(x)" } };

  test("of two temperatures gives the atmosphere of constant lapse rate, which stays at rest", () => {
    const hydrostatic = { from: "T", gravity: "g", p: 2 };
    const simulation = simulate("z,T\n0,1\n1,0.5", { hydrostatic }, { define: { g: 3 }, physics, initial: {} });
    expect(gap(simulation.mesh, simulation.fields().p, (z) => 2 * (1 - z / 2) ** 6)).toBeLessThan(1e-11);
    expect(largest(simulation.advance().fields().u)).toBeLessThan(1e-13);
  });

  test("of a stellar model's density and mass gives the polytrope of index 1", () => {
    const density = (r) => (r > 0 ? Math.sin(3 * r) / (3 * r) : 1);
    const mass = (r) => (4 * Math.PI * (Math.sin(3 * r) - 3 * r * Math.cos(3 * r))) / 27;
    const pressure = (r) => (2 * Math.PI * density(r) ** 2) / 9;
    const csv = tabulated("r,m,rho,p", 200, (r) => [r, mass(r), density(r), pressure(r)]);
    const hydrostatic = { from: "rho", gravity: "m / r^2", at: "top" };
    const simulation = simulate(csv, { hydrostatic }, { physics, initial: {} });
    expect(gap(simulation.mesh, simulation.fields().p, pressure)).toBeLessThan(2e-5);
  });

  test.each([
    [{ from: "rho", gravity: 1, p: 0.5 }, /tables.a.hydrostatic: at 0.5\d*, the pressure has fallen to zero/],
    [{ from: "rho", gravity: 1 }, /give p, since the table has no column p/],
    [{ from: "T", gravity: 1, p: 2 }, /unknown column "T"/],
    [
      { from: "rho", gravity: "y", p: 2 },
      /hydrostatic.gravity: it may use constants and the columns z, rho, but not y/,
    ],
    [{ from: "rho", gravity: -1, p: 2 }, /physics.background: it is not hydrostatic/],
  ])("refuses %j", (hydrostatic, message) => {
    const rest = { physics: { ...physics, potential: "x" }, initial: {} };
    expect(complaint(() => simulate("z,rho\n0,1\n1,1", { hydrostatic }, rest))).toMatch(message);
  });
});
