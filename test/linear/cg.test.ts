import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { Team } from "../../src/kernel/team.ts";
import { grid, noise, residual, rms, solveOnce, solverFor, withoutMean } from "./matrices.ts";

const drop =
  (ratio, centre = 0.5) =>
  (point) =>
    Math.hypot(...point.map((x) => x - centre)) < 0.25 ? ratio : 1;

const rhsFor = (matrix, seed) => withoutMean(noise(matrix.rowSums.length, seed));

describe("iterations for six decades", () => {
  const iterationsOn = (matrix) => {
    const rhs = rhsFor(matrix);
    const { x, iterations } = solveOnce(matrix, rhs, { relative: 1e-6 });
    expect(rms(residual(matrix, x, rhs))).toBeLessThan(1.01e-6 * rms(rhs));
    return iterations;
  };

  test.each([
    ["a line", [20_000], 1e-18, {}],
    ["a closed box", [100, 100], 1e-18, {}],
    ["an open side", [100, 100], (i) => (i < 100 ? 1e3 : 1e-18), {}],
    ["one open cell", [100, 100], (i) => (i === 77 ? 1e12 : 1e-18), {}],
    ["cells stretched 100:1", [100, 100], 1e-14, { stretch: 100 }],
    ["cells flattened 100:1", [22, 22, 22], 1e-14, { stretch: 0.01 }],
    ["a heavy drop", [100, 100], 1e-14, { density: drop(1000) }],
    ["a light bubble", [22, 22, 22], 1e-14, { density: drop(0.001) }],
    ["stretched cells round a bubble", [100, 100], 1e-14, { stretch: 100, density: drop(0.001) }],
    ["twenty scale heights", [100, 100], 1e-14, { density: ([, y]) => Math.exp(20 * y) }],
  ])("are few with %s", (_, shape, rowSum, options) => {
    expect(iterationsOn(grid(shape, rowSum, options))).toBeLessThanOrEqual(13);
  });

  test("hardly grow with the size", () => {
    expect(iterationsOn(grid([40, 40, 40], 1e-10))).toBeLessThan(1.5 * iterationsOn(grid([13, 13, 13], 1e-10)));
  });
});

describe("over a run", () => {
  // A drop drifts, and the row sums jump now and then.
  const rowSums = [1e-4, 1e-4, 1e-4, 0.3, 0.3, 50, 1e-12, 1e-12];
  const steps = Array.from({ length: 24 }, (_, step) =>
    grid([150, 120], rowSums[Math.floor(step / 3)], { density: drop(30, 0.3 + step / 200) }),
  );
  const advance = ({ solve }, step) => solve(steps[step], rhsFor(steps[step], step + 1), { relative: 1e-6 });
  const bits = ({ x, ...report }) => ({ ...report, x: Buffer.from(x.buffer).toString("base64") });
  const run = (solver, from = 0) => steps.slice(from).map((_, k) => advance(solver, from + k));
  const reference = run(solverFor(steps[0]));

  test("every solve meets its target, at a bounded cost", () => {
    for (const [step, { x, iterations }] of reference.entries()) {
      const rhs = rhsFor(steps[step], step + 1);
      expect(rms(residual(steps[step], x, rhs))).toBeLessThan(1.01e-6 * rms(rhs));
      expect(iterations).toBeLessThan(27);
    }
  });

  test.each([2, 3])("%d threads give the same bits, also after the team has closed", (threads) => {
    const team = new Team(threads);
    const solver = solverFor(steps[0], { team });
    for (const step of steps.keys()) {
      if (step === 20) team.close();
      expect(bits(advance(solver, step))).toEqual(bits(reference[step]));
    }
  });

  test("saving changes nothing, and a restored system goes on with the same bits", () => {
    const solver = solverFor(steps[0]);
    const states = steps.map((_, step) => {
      const state = solver.system.saveState();
      expect(bits(advance(solver, step))).toEqual(bits(reference[step]));
      return state;
    });
    for (const from of [0, 5, 17]) {
      const restored = solverFor(steps[0]);
      // As read from a file: a Buffer at an odd offset.
      restored.system.restoreState(Buffer.concat([Buffer.of(0), states[from]]).subarray(1));
      expect(run(restored, from).map(bits)).toEqual(reference.slice(from).map(bits));
    }
  });
});

describe("the hierarchy", () => {
  const matrix = grid([60, 60], 1e-6);
  const rhs = rhsFor(matrix);
  const stop = { relative: 1e-6 };
  const builtFrom = ({ system }) => Buffer.from(system.saveState().subarray(24)).toString("base64");

  test("is not built where the diagonal will do", () => {
    const { system, solve } = solverFor(matrix);
    solve(grid([60, 60], 10), rhs, stop);
    expect(system.saveState()).toHaveLength(0);
  });

  test("outlives small changes and any common factor", () => {
    const solver = solverFor(matrix);
    const first = solver.solve(matrix, rhs, stop);
    const source = builtFrom(solver);
    for (let step = 1; step < 20; step++) {
      const changed = grid([60, 60], 1e-6 * 3 ** step, { density: ([x]) => (1 + (x * step) / 100) / 3 ** step });
      expect(solver.solve(changed, rhs, stop).iterations).toBeLessThanOrEqual(first.iterations + 1);
    }
    expect(builtFrom(solver)).toBe(source);
  });

  test.each([
    ["at once after an abrupt change", { stretch: 100 }, 2],
    ["once a milder change has cost enough", { stretch: 1.5 }, 60],
  ])("is renewed %s", (_, options, solves) => {
    const solver = solverFor(matrix);
    solver.solve(matrix, rhs, stop);
    const changed = grid([60, 60], 1e-6, options);
    const counts = Array.from({ length: solves }, () => solver.solve(changed, rhs, stop).iterations);
    const fresh = solveOnce(changed, rhs, stop).iterations;
    expect(counts[0]).toBeGreaterThan(fresh);
    expect(counts.at(-1)).toBe(fresh);
  });

  test("keeps up with a moving 1000:1 interface", () => {
    const { solve } = solverFor(matrix);
    for (let step = 0; step < 20; step++) {
      const inside = ([x, y]) => (1 - Math.tanh(50 * (Math.hypot(x - 0.3 - step / 150, y - 0.5) - 0.2))) / 2;
      const moved = grid([60, 60], 1e-12, { density: (point) => 1000 ** inside(point) });
      expect(solve(moved, rhs, { relative: 1e-4 }).iterations).toBeLessThanOrEqual(12);
    }
  });

  test("can be rebuilt without end, among other users of the heap", () => {
    const team = new Team();
    const { system, solve } = solverFor(matrix, { team });
    solve(matrix, rhs, stop);
    const state = system.saveState();
    const rebuild = (times) => {
      for (let k = 0; k < times; k++) {
        system.restoreState(state);
        team.heap.allocate(64);
      }
      return team.heap.bytesUsed;
    };
    const settled = rebuild(10);
    expect(rebuild(100) - settled).toBe(100 * 64);
  });

  test("is not restored from another system's state", () => {
    const { system, solve } = solverFor(matrix);
    solve(matrix, rhs, stop);
    const state = system.saveState();
    expect(() => solverFor(grid([60, 61], 1)).system.restoreState(state)).toThrow(InputError);
    expect(() => system.restoreState(state.fill(255, 0, 8))).toThrow(InputError);
  });
});
