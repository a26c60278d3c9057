import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { derivative } from "../../src/formula/derivative.ts";
import { FUNCTIONS } from "../../src/formula/functions.ts";
import { evaluate, print } from "../../src/formula/inspect.ts";
import { f, vec } from "../../src/formula/notation.ts";
import { isZero } from "../../src/formula/scalar.ts";
import { POSITION, Scope } from "../../src/formula/scope.ts";
import { hermiteSpline } from "../../src/formula/spline.ts";

const [x, y] = POSITION;
const value = (text, definitions = {}) => evaluate(new Scope(definitions).compile(text), { x: 3, y: -2, z: 0.5, t: 1 });

describe("the formula language", () => {
  it.each([
    ["-x^2 + 1", -8],
    ["2^3^2", 512],
    ["2^-x", 0.125],
    ["x ** 2", 9],
    ["1 - 2 - 3", -4],
    ["12 / x / 2", 2],
    ["1.5e1 + .5 + 2.", 17.5],
    ["y < 0 < x", 1],
    ["0 < x < 2", 0],
    ["x >= 3 and not y > 0 or 0", 1],
    ["if(x != 3, 1, if(y <= -2, 2, 3))", 2],
    ["hypot(x, 4, 12)", 13],
    ["max(x, y, 7) + min(x, y)", 5],
    ["mod(y, 3) + sign(y) + round(2.5)", 3],
    ["atan2(1, -1) / pi", 0.75],
    ["y^3 + z^-1.5 * z^1.5", -7],
  ])("reads %s as %d", (text, expected) => {
    expect(value(text)).toBeCloseTo(expected, 14);
  });

  it("takes definitions in any order", () => {
    expect(value("a", { a: "2 * b", b: "x + ρ", ρ: 1 })).toBe(8);
  });

  it.each([
    ["2 x", /character 3: expected an operator/],
    ["(x + 1", /expected "\)" but found the end/],
    ["x = 1", /"==" to compare/],
    ["sqr(x)", /unknown function "sqr". Did you mean "sqrt"/],
    ["radus", /unknown name "radus". Did you mean "radius"/],
    ["constructor", /unknown name/],
    ["toString(1)", /unknown function/],
    ["atan2(x)", /takes 2 arguments but has 1/],
    [`${"(".repeat(500)}1${")".repeat(500)}`, /nested 100 deep/],
    [`x${"+x".repeat(2000)}`, /may have 4000 symbols/],
    ["random()", /unknown function "random"/],
    ["sin()", /sin takes 1 argument but has 0/],
  ])("refuses bad formula %#", (text, message) => {
    expect(() => value(text, { radius: 1 })).toThrow(message);
  });

  it("names the circle in a circular definition", () => {
    expect(() => new Scope({ a: "b", b: "c", c: "b + 1" })).toThrow("circular definition: b -> c -> b");
  });

  it("visits a shared definition once", () => {
    const doubling = Array.from({ length: 80 }, (_, i) => [`a${i + 1}`, `a${i} + a${i}`]);
    expect(value("a80", { a0: "x", ...Object.fromEntries(doubling) })).toBe(3 * 2 ** 80);
  });

  it("answers any text with a number or a clear error", () => {
    const pieces = fc.constantFrom(..."x 1 1e . ( ) , + - * ^ < = ! if max and $0 ' é".split(" "), " ");
    const answer = (parts) => {
      try {
        return typeof value(parts.join(""));
      } catch (error) {
        return error instanceof InputError ? "number" : error;
      }
    };
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 12 }), (parts) => answer(parts) === "number"),
      { seed: 1, numRuns: 3000 },
    );
  });
});

describe("the notation", () => {
  it("knows vectors", () => {
    const moved = vec`2 * ${[x, y]} + 1`;
    expect(evaluate(f`dot(${moved}, ${[y, x]}) + norm(${moved})`, { x: 1, y: 1.5 })).toBe(3 * 1.5 + 4 + 5);
  });

  it("refuses a vector for a scalar, and vectors of different lengths", () => {
    expect(() => f`2 * ${[x, y]}`).toThrow("is a vector");
    expect(() => vec`${[x, y]} + ${[x]}`).toThrow("different lengths");
  });

  it("drops what a constant zero multiplies, and prints what is left", () => {
    expect(isZero(f`${0} * exp(${x}) / ${y}`)).toBe(true);
    expect(print(f`${x} * ${y} + ${0} * ${x} - 1`)).toBe("%1 = mul(x, y)\n%2 = sub(%1, 1)");
  });
});

describe("derivatives", () => {
  it.each([...FUNCTIONS.keys()])("of %s agree with differences", (name) => {
    const { arity, call } = FUNCTIONS.get(name);
    const first = name === "acosh" ? f`1 + ${x}` : f`${x} / 2`;
    const formula = call(...[first, f`${x}^2 + 0.7`, f`3 * ${x}`].slice(0, Math.min(arity[1], 3)));
    const at = (position) => evaluate(formula, { x: position });
    expect(evaluate(derivative(formula, x), { x: 0.6 })).toBeCloseTo((at(0.6 + 1e-6) - at(0.6 - 1e-6)) / 2e-6, 7);
  });
});

describe("splines", () => {
  it.each([2, 3, 4, 9, 10])("through %d knots are exact for a cubic, and straight beyond", (count) => {
    const knots = Float64Array.from({ length: count }, (_, i) => 2 * (i / (count - 1)) ** 1.5);
    const spline = hermiteSpline(
      knots,
      knots.map((s) => s ** 3 - s),
      knots.map((s) => 3 * s ** 2 - 1),
    )(x);
    for (let s = 0; s <= 2; s += 0.0625) expect(evaluate(spline, { x: s })).toBeCloseTo(s ** 3 - s, 13);
    expect([-1, 3].map((s) => evaluate(spline, { x: s }))).toEqual([1, 17]);
  });
});
