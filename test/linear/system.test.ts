import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RunError } from "../../src/base/errors.ts";
import { Team } from "../../src/kernel/team.ts";
import { SolveError } from "../../src/linear/outcome.ts";
import { LinearSystem } from "../../src/linear/system.ts";
import {
  fromRows,
  grid,
  gridRows,
  minus,
  multiply,
  noise,
  residual,
  rms,
  solveDensely,
  solveOnce,
  solverFor,
  sum,
  withoutMean,
} from "./matrices.ts";

describe("a scalar system", () => {
  test("agrees with a dense solve on any graph, with repeated, own and missing columns", () => {
    const team = new Team();
    const edges = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: 0, max: 1000 })), { size: "large" });
    const property = fc.property(
      fc.integer({ min: 1, max: 40 }),
      edges,
      fc.integer({ min: -3, max: 5 }),
      (n, list, k) => {
        const rows = Array.from({ length: n }, () => []);
        for (const [a, b, coupling] of list) {
          rows[a % n].push([b % n, coupling]);
          rows[b % n].push([a % n, coupling]);
        }
        const matrix = fromRows(rows, (i) => (1 + (i % 3)) * 10 ** k);
        const rhs = noise(n);
        const exact = solveDensely(matrix, rhs);
        const { x } = solveOnce(matrix, rhs, { relative: 1e-13 }, { team });
        expect(rms(minus(x, exact))).toBeLessThan(1e-7 * rms(exact));
      },
    );
    fc.assert(property, { numRuns: 150, seed: 1 });
  });

  test.each([100, 1, 1e-2, 1e-6, 1e-12, 1e-18])("recovers a known solution with row sums of %d", (rowSum) => {
    const matrix = grid([41, 37], rowSum);
    const exact = withoutMean(noise(41 * 37));
    const { x } = solveOnce(matrix, multiply(matrix, exact), { relative: 1e-13 });
    expect(rms(withoutMean(minus(x, exact)))).toBeLessThan(1e-11);
  });

  test("finds each region's constant, even where no diagonal could hold the row sum", () => {
    const one = gridRows([20, 15]);
    const interleaved = one.flatMap((row) => [0, 1, 2].map((k) => row.map(([j, coupling]) => [3 * j + k, coupling])));
    const matrix = fromRows(interleaved, (i) => [1e-18, 1e-12, 1e-3][i % 3]);
    const exact = matrix.rowSums.map((_, i) => [5e15, -7e9, 2][i % 3]);
    const { x } = solveOnce(matrix, multiply(matrix, exact), { relative: 1e-10 });
    expect(rms(x.map((value, i) => value / exact[i] - 1))).toBeLessThan(1e-12);
  });

  test.each([
    [1e-40, 1e60],
    [1e60, 1e-40],
    [1e-40, 1e-40],
    [1e60, 1e60],
    [1, 1e-250],
    [1, 1e250],
  ])("scales with a matrix of size %d and a right-hand side of size %d", (a, b) => {
    const matrix = grid([30, 30], 1e-4);
    const rhs = noise(900);
    const times = (values, factor) => values.map((value) => value * factor);
    const scaled = { ...matrix, couplings: times(matrix.couplings, a), rowSums: times(matrix.rowSums, a) };
    const plain = solveOnce(matrix, rhs, { relative: 1e-9 });
    const { x, iterations } = solveOnce(scaled, times(rhs, b), { relative: 1e-9 });
    expect(rms(minus(times(x, a / b), plain.x))).toBeLessThan(1e-12 * rms(plain.x));
    expect(Math.abs(iterations - plain.iterations)).toBeLessThanOrEqual(1);
  });

  test("stops on the weighted residual, and reports it", () => {
    const weights = noise(2500, 7).map((value, i) => (i < 500 ? 1e4 : 1) * (2 + value));
    const matrix = { ...grid([50, 50], 1e-3), weights };
    const rhs = noise(2500).map((value, i) => value / weights[i]);
    const weigh = (values) => rms(values.map((value, i) => value * weights[i]));
    for (const stop of [{ relative: 1e-4 }, { relative: 1e-30, absolute: 1e-3 }]) {
      const report = solveOnce(matrix, rhs, stop);
      const actual = weigh(residual(matrix, report.x, rhs));
      expect(actual).toBeLessThanOrEqual(stop.absolute ?? stop.relative * weigh(rhs));
      expect(report.residual).toBeCloseTo(actual, 9);
    }
  });

  test("gives exactly zero for a zero right-hand side, with no set-up", () => {
    const matrix = grid([30, 30], 1e-6);
    const { system, solve } = solverFor(matrix);
    const zero = { iterations: 0, residual: 0, x: new Float64Array(900) };
    expect(solve(matrix, zero.x, { relative: 1e-6 })).toEqual(zero);
    expect(system.saveState()).toHaveLength(0);
    solve(matrix, noise(900), { relative: 1e-6 });
    expect(solve(matrix, zero.x, { relative: 1e-6 })).toEqual(zero);
  });

  test.each(["couplings", "rowSums", "rhs", "weights"])("refuses %s that are not finite, then goes on", (name) => {
    const good = { ...grid([20, 20], 1e-3), rhs: noise(400), weights: new Float64Array(400).fill(1) };
    const { solve } = solverFor(good);
    for (const value of [Number.NaN, Number.POSITIVE_INFINITY]) {
      const bad = { ...good, [name]: good[name].with(200, value) };
      expect(() => solve(bad, bad.rhs, { relative: 1e-6 })).toThrow(/not finite/);
      const { x } = solve(good, good.rhs, { relative: 1e-6 });
      expect(rms(residual(good, x, good.rhs))).toBeLessThan(1e-6);
    }
  });

  test("refuses a singular matrix", () => {
    expect(() => solveOnce(grid([20, 20], 0), noise(400), { relative: 1e-6 })).toThrow(SolveError);
  });
});

test("throws when it runs out of iterations", () => {
  const solve = () => solveOnce(grid([90, 90], 1e-8), noise(8100), { relative: 1e-12, maxIterations: 2 });
  expect(solve).toThrow(RunError);
  expect(solve).toThrow(/did not converge/);
  expect(solve).toThrow(expect.objectContaining({ residual: expect.any(Number), iterations: 2 }));
});

test("a loose solve still leaves a residual that sums to zero in each region", () => {
  const one = gridRows([40, 40]);
  const two = [...one, ...one.map((row) => row.map(([j, coupling]) => [j + 1600, coupling]))];
  const matrix = fromRows(two, (i) => (i < 1600 ? 1e-5 : i % 40 === 0 ? 50 : 1e-16));
  const rhs = noise(3200).map((value) => value + 0.1);
  const r = residual(matrix, solveOnce(matrix, rhs, { relative: 1e-2 }).x, rhs);
  expect(rms(r)).toBeGreaterThan(1e-5);
  expect(sum(r.subarray(0, 1600))).toBeCloseTo(0, 9);
  expect(sum(r.subarray(1600))).toBeCloseTo(0, 9);
});

test.each([
  [[0], [], /at least one row/],
  [[0, 2], [0], /from 0 to 1/],
  [[0, 2, 1, 2], [0, 1], /falls after row 1/],
  [[0, 1, 2], [1, 2], /row 1 has the column 2/],
])("refuses the pattern %j, %j", (rowStart, columns, message) => {
  const pattern = { rowStart: Int32Array.from(rowStart), columns: Int32Array.from(columns) };
  expect(() => new LinearSystem(new Team(), pattern)).toThrow(message);
});

test("a system uses a workspace that is large enough, and ignores one that is not", () => {
  const pattern = { rowStart: Int32Array.of(0, 1, 2), columns: Int32Array.of(1, 0) };
  for (const length of [9, 10]) {
    const team = new Team();
    const workspace = team.heap.float64(team.heap.allocate(8 * length), length).fill(Number.NaN);
    const system = new LinearSystem(team, pattern, workspace);
    team.heap.float64(system.couplings, 2).set([1, 1]);
    team.heap.float64(system.rowSums, 2).set([2, 2]);
    team.heap.float64(system.rhs, 2).set([1, 5]);
    system.solve({ relative: 1e-12 });
    expect([...team.heap.float64(system.solution, 2)]).toEqual([expect.closeTo(1, 10), expect.closeTo(2, 10)]);
    expect(workspace.filter(Number.isNaN)).toHaveLength(length < 10 ? length : 0);
  }
});
