import { describe, expect, test } from "vitest";
import { zeros } from "../../src/formula/tree.ts";
import { Team } from "../../src/kernel/team.ts";
import { BlockSystem } from "../../src/linear/block-system.ts";
import { SolveError } from "../../src/linear/outcome.ts";
import { fromRows, grid, minus, noise, rms } from "./matrices.ts";

function multiply({ rowStart, columns }, { diagonal, blocks }, x) {
  const size = x.length / (rowStart.length - 1);
  return x.map((_, at) => {
    const [row, r] = [Math.floor(at / size), at % size];
    let sum = 0;
    for (let c = 0; c < size; c++) {
      sum += diagonal.values[(row * size + c) * size + r] * x[row * size + c];
      for (let e = rowStart[row]; e < rowStart[row + 1]; e++) {
        sum += blocks.values[(e * size + c) * size + r] * x[columns[e] * size + c];
      }
    }
    return sum;
  });
}

/** Random blocks, with the large numbers of each diagonal block off its own diagonal, and a known solution. */
function randomSystem(pattern, size, team = new Team()) {
  const system = new BlockSystem(team, pattern, zeros(size));
  const large = (at) => (at % size === (Math.floor(at / size) + 1) % size ? 5 * size : 0);
  system.diagonal.values.set(noise(system.diagonal.values.length, 3).map((value, at) => value + large(at)));
  system.blocks.values.set(noise(system.blocks.values.length, 5));
  const exact = noise(system.rhs.values.length, 7);
  system.rhs.values.set(multiply(pattern, system, exact));
  return { system, exact };
}

/** Backward Euler for sound, (p, u, v), with upwind fluxes on n × n cells; outside, all is zero. */
function acoustics(n, courant) {
  const pattern = grid([n, n], 0);
  const system = new BlockSystem(new Team(), pattern, zeros(3));
  const half = courant / 2;
  pattern.columns.forEach((column, e) => {
    const [x, y] = [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ][e % 4];
    if (column !== Math.floor(e / 4))
      system.blocks.values.set(
        [-1, x, y, x, -x * x, 0, y, 0, -y * y].map((a) => a * half),
        9 * e,
      );
  });
  for (let i = 0; i < n * n; i++)
    system.diagonal.values.set([1 + 4 * half, 0, 0, 0, 1 + 2 * half, 0, 0, 0, 1 + 2 * half], 9 * i);
  system.rhs.values.set(noise(3 * n * n).map((value) => value + 1));
  return { pattern, system };
}

describe.each([1, 2, 3, 4, 5])("blocks of %i", (size) => {
  test("recovers a known solution with repeated, own, one-way and missing columns", () => {
    const picks = noise(200).map((value) => Math.floor(20 * (value + 1)));
    const row = (i) => (i % 9 === 0 ? [] : [picks[i], picks[i], i, picks[i + 40], picks[i + 80]]);
    const { system, exact } = randomSystem(
      fromRows(
        Array.from({ length: 40 }, (_, i) => row(i).map((j) => [j, 0])),
        0,
      ),
      size,
    );
    system.solve({ relative: 1e-13 });
    expect(rms(minus(system.solution.values, exact))).toBeLessThan(1e-12);
  });

  test("needs one iteration on a chain, where the factors are exact", () => {
    const { system, exact } = randomSystem(grid([301], 0), size);
    expect(system.solve({ relative: 1e-12 }).iterations).toBe(1);
    expect(rms(minus(system.solution.values, exact))).toBeLessThan(1e-14);
  });
});

test.each([1, 1e2, 1e8])("solves for sound at a Courant number of %d, and reports the weighted residual", (courant) => {
  const { pattern, system } = acoustics(32, courant);
  const weights = system.weights.values;
  weights.set(noise(weights.length, 9).map((value) => 20 + 10 * value));
  const weigh = (values) => rms(values.map((value, i) => value * weights[i]));
  const { iterations, residual } = system.solve({ relative: 1e-6 });
  const actual = weigh(minus(system.rhs.values, multiply(pattern, system, system.solution.values)));
  expect(actual).toBeLessThan(1e-6 * weigh(system.rhs.values));
  expect(residual / actual).toBeCloseTo(1, 5);
  expect(iterations).toBeLessThan(12);
});

test.each([1e-200, 1e200])("scales with a right-hand side of size %d", (factor) => {
  const { system, exact } = randomSystem(grid([9, 9], 0), 3);
  system.rhs.values.set(system.rhs.values.map((value) => value * factor));
  system.solve({ relative: 1e-12 });
  expect(rms(system.solution.values.map((value, i) => value / factor - exact[i]))).toBeLessThan(1e-11);
});

test("gives the same bits on any number of threads", () => {
  const pattern = grid([22, 22, 22], 0);
  const [one, three] = [1, 3].map((threads) => {
    const team = new Team(threads);
    const { system } = randomSystem(pattern, 2, team);
    system.solve({ relative: 1e-6 });
    team.close();
    return Buffer.from(system.solution.values.slice().buffer);
  });
  expect(three.equals(one)).toBe(true);
});

test.each(["diagonal", "blocks", "rhs", "weights"])("refuses %s that are not finite, then goes on", (name) => {
  const { system, exact } = randomSystem(grid([7, 7], 0), 3);
  const good = system[name].values[50];
  for (const value of [Number.NaN, Number.POSITIVE_INFINITY]) {
    system[name].values[50] = value;
    expect(() => system.solve({ relative: 1e-10 })).toThrow(/not finite/);
    system[name].values[50] = good;
    system.solve({ relative: 1e-10 });
    expect(rms(minus(system.solution.values, exact))).toBeLessThan(1e-9);
  }
});

test("fails clearly on a singular matrix, out of iterations, or with blocks too large", () => {
  const empty = new BlockSystem(new Team(), grid([5], 0), zeros(2));
  expect(empty.solve({ relative: 1e-6 })).toEqual({ iterations: 0, residual: 0 });
  empty.rhs.values.fill(1);
  expect(() => empty.solve({ relative: 1e-6 })).toThrow(SolveError);
  expect(() => acoustics(32, 1e4).system.solve({ relative: 1e-9, maxIterations: 3 })).toThrow(/after 3 iterations/);
  expect(() => new BlockSystem(new Team(), grid([5], 0), zeros(6))).toThrow(/1 to 5 unknowns/);
});
