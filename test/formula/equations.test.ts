import { expect, test } from "vitest";
import { evaluate } from "../../src/formula/inspect.ts";
import { equations, vec } from "../../src/formula/notation.ts";
import { POSITION } from "../../src/formula/scope.ts";

const [x, y] = POSITION;
const at = (formula) => evaluate(formula, { x: 3, y: 4 });

test("equations build on each other, over several lines and past comments", () => {
  const { r, n, isUnit } = equations({ v: vec`${[x, y]}`, two: 2 })`
    r = norm(v)   # a = b
    n = two * v
      / (two * r)
    isUnit =
      dot(n, n) == 1`;
  expect([r, ...n, isUnit].map(at)).toEqual([5, 0.6, 0.8, 1]);
});

test("a misspelt name is an error at once", () => {
  expect(() => equations({ x })`a = x + z`).toThrow('"z" has no value in `a = x + z`');
  expect(() => equations({ x })`a = x`.b).toThrow('no equation defines "b"');
  expect(() => equations({ x })`x = 2 * x`).toThrow('"x" is defined twice');
});
