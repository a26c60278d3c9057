import { describe, expect, it } from "vitest";
import { compareResults } from "../../src/analysis/compare.ts";
import { excesses } from "../../src/analysis/tolerance.ts";
import { boxMesh } from "../../src/mesh/box.ts";
import { linear, resultOn, unitBox } from "../support/results.ts";

const [triangles, quads] = [unitBox("tri", 9, 0.2), unitBox("quad", 8)];
const raised = (point) => linear(point) + 0.01;
const flow = ([x, y]) => [x, 2 * y, 0];
const strip = (min, max) => boxMesh({ min: [min, 0], max: [max, 1], cells: [8, 8] });

describe("two results", () => {
  it.each([
    ["triangles and quads", triangles, quads],
    ["quads and triangles", quads, triangles],
    ["tets and hexes", unitBox("tet", 5, 0.2), unitBox("hex", 3)],
    ["two lines", unitBox("line", 50), unitBox("line", 3)],
  ])("that are linear and 0.01 apart compare as 0.01, on %s", (_, a, b) => {
    const { fields, ...sides } = compareResults(resultOn(a, { rho: linear }), resultOn(b, { rho: raised }));
    for (const norm of ["l1", "l2", "max"]) expect(fields.rho[norm]).toBeCloseTo(0.01, 13);
    for (const side of [sides.a, sides.b]) expect(side.coverage).toBeCloseTo(1, 13);
  });

  it("are weighted by volume, and vectors by their length", () => {
    const a = resultOn(unitBox("line", 10, 0.25), { u: ([x]) => [3 * x, 4 * x, 0] });
    const { u } = compareResults(a, resultOn(unitBox("line", 4), { u: () => [0, 0, 0] })).fields;
    expect(u.l1).toBeCloseTo(2.5, 13);
    expect(u.relative).toBeCloseTo(2, 13);
    expect(u.max).toBeCloseTo(5 * u.at[0], 13);
    expect(u.at[0]).toBeGreaterThan(0.9);
  });

  it("are compared where they overlap, and say how much that is", () => {
    const { a, b, fields, notes } = compareResults(
      resultOn(quads, { rho: linear }, [0], "A"),
      resultOn(strip(0.5, 2.5), { rho: raised }),
    );
    expect([a.coverage, b.coverage]).toEqual([0.5, 0.25]);
    expect(fields.rho.l1).toBeCloseTo(0.01, 13);
    expect(notes).toContain("only 50 % of A was compared");
  });

  it("must overlap", () => {
    const [a, b] = [resultOn(quads, { rho: linear }, [0], "A"), resultOn(strip(2, 3), { rho: linear }, [0], "B")];
    expect(() => compareResults(a, b)).toThrow("do not overlap: A spans (0, 0, 0) to (1, 1, 0), and B spans (2, 0, 0)");
  });
});

describe("times", () => {
  const at = (times) => resultOn(quads, { rho: (_, time) => time }, times);
  const compared = (a, b, options?) => compareResults(a, b, options).frames.map(({ time }) => time);

  it("are those that both have, to single precision", () => {
    expect(compared(at([0, 0.1, 0.2, 0.3]), at([0, 0.15, Math.fround(0.3)]))).toEqual([0, 0.3]);
    expect(compared(at([0, 1, 2]), at([0, 1, 2]), { time: 1 })).toEqual([1]);
  });

  it("is the other's last for a file that states none", () => {
    expect(compared(at([0, 1, 2]), { ...at([0]), timeless: true })).toEqual([2]);
  });

  it("are never mismatched silently", () => {
    expect(compareResults(at([0, 1]), at([0, 2])).notes[0]).toMatch(/last time in common is 0/);
    expect(compareResults(at([1]), at([2])).notes[0]).toMatch(/at different times/);
    expect(() => compared(at([1, 2]), at([3]))).toThrow(/no time in common: sample has t = 1, 2; sample has t = 3/);
  });
});

describe("names", () => {
  const ours = resultOn(triangles, { rho: linear, u: flow });
  const components = (x, y) => ({ [x]: (point) => flow(point)[0], [y]: (point) => flow(point)[1] });

  it.each([
    ["vx", "vy"],
    ["u", "v"],
    ["Velocity:0", "Velocity:1"],
    ["vx1", "vx2"],
    ["vel1", "vel2"],
    ["x-velocity", "y-velocity"],
  ])("such as Density, %s and %s are recognised on either side", (x, y) => {
    const theirs = resultOn(quads, { Density: raised, ...components(x, y) });
    for (const { fields } of [compareResults(ours, theirs), compareResults(theirs, ours)]) {
      expect(fields.rho.max).toBeCloseTo(0.01, 13);
      expect(fields.u.max).toBeLessThan(1e-13);
    }
  });

  it("can be mapped and chosen", () => {
    const theirs = resultOn(quads, { q0: raised, ...components("q1", "q2") });
    expect(() => compareResults(ours, theirs)).toThrow(/no field in common: sample has rho, u; sample has q0, q1, q2/);
    const map = [
      ["rho", "q0"],
      ["u", ["q1", "q2"]],
      ["u[1]", "q2"],
    ];
    const { fields } = compareResults(ours, theirs, { map, fields: ["u", "u[1]"] });
    expect(Object.keys(fields)).toEqual(["u", "u[1]"]);
    expect(fields.u.max + fields["u[1]"].max).toBeLessThan(1e-13);
    expect(() => compareResults(ours, theirs, { map: [["rho", "q9"]] })).toThrow(/unknown field "q9"/);
    expect(() => compareResults(ours, theirs, { map: [["u", "q0"]] })).toThrow(/one is a vector and one is not/);
  });
});

describe("a profile", () => {
  const profile = resultOn(boxMesh({ min: [0], max: [2], cells: [7] }), { rho: ([s]) => 1 + s, v: ([s]) => 3 * s });

  it("lies along the axis asked for, on either side", () => {
    const column = resultOn(triangles, { rho: ([, y]) => 1 + y, u: ([, y]) => [0, 3 * y, 0] });
    for (const { fields } of [
      compareResults(column, profile, { along: "y" }),
      compareResults(profile, column, { along: "y" }),
    ]) {
      expect(fields.rho.max + fields.u.max).toBeLessThan(1e-13);
    }
    const { fields, a, b } = compareResults(column, profile);
    expect(fields.rho.max).toBeGreaterThan(0.5);
    expect([a.coverage, b.coverage]).toEqual([1, 0.5]);
    expect(() => compareResults(column, profile, { along: "z" })).toThrow(/extends along xy, and sample along z/);
  });

  it("lies along the radius, with its velocity outward", () => {
    const offset = (point) => point.map((value) => value - 0.5);
    const ball = resultOn(unitBox("tet", 4), {
      rho: (point) => 1 + Math.hypot(...offset(point)),
      u: (point) => offset(point).map((value) => 3 * value),
    });
    const { fields } = compareResults(ball, profile, { along: "radius", centre: [0.5, 0.5, 0.5] });
    expect(fields.rho.max + fields.u.max).toBeLessThan(1e-13);
  });
});

describe("a tolerance", () => {
  const against = (rho) => compareResults(resultOn(quads, { rho: () => 1 }, [0, 1]), resultOn(quads, { rho }, [0, 1]));

  it("holds at every time", () => {
    const comparison = against((_, time) => 1.5 - time / 2);
    expect(excesses(comparison, 0.5)).toEqual([]);
    expect(excesses(comparison, { rho: 0.4 })).toEqual([
      "rho differs by 0.5 (l1) at t = 0, beyond the tolerance of 0.4",
    ]);
    expect(() => excesses(comparison, { rh: 1 })).toThrow(/Did you mean "rho"/);
  });

  it("is never met by a field that is not finite", () => {
    expect(
      excesses(
        against(([x]) => (x < 0.1 ? NaN : 1)),
        1,
      ),
    ).toEqual(["rho is not finite in 8 cells at t = 0"]);
  });
});
