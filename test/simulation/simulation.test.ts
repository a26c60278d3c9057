import { describe, expect, it } from "vitest";
import { Breakdown, boxMesh, createSimulation } from "../../src/index.ts";
import { BOTH, gresho, largest, run, SHAPES, unitBox } from "../support/flows.ts";
import { gmshMesh } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";

const blast = (acoustics, mesh) => ({
  mesh,
  physics: { potential: "z", background: { rho: "exp(-z)", p: "exp(-z)" } },
  initial: { dp: "exp(-30 * ((x - 0.3)^2 + (y - 0.5)^2 + (z - 0.5)^2))", u: [0.2, 0, 0] },
  boundaries: { xmin: "periodic", default: "wall" },
  scheme: { acoustics },
  time: { steps: 12 },
});

describe.each(BOTH)("with %s acoustics", (acoustics) => {
  it("one, two and three threads give the same bits", () => {
    const mesh = unitBox([12, 12, 12], { shape: "tet", jitter: 0.2 });
    const [one, ...more] = [1, 2, 3].map((threads) => run(blast(acoustics, mesh), { threads }));
    for (const { fields, final } of more) expect({ fields, final }).toEqual({ fields: one.fields, final: one.final });
  });

  it("a saved state goes on with the same bits", () => {
    const [first, second] = [0, 1].map(() => createSimulation(blast(acoustics, SHAPES.tet)));
    for (let i = 0; i < 5; i++) first.step();
    second.restore(first.save());
    expect(second.advance().fields()).toEqual(first.advance().fields());
  });

  it("a uniform gas stays at rest, with no end time to bound the step", () => {
    const { fields, simulation } = run({
      mesh: unitBox([4, 4]),
      initial: { rho: 1, p: 8 },
      scheme: { acoustics },
      time: { steps: 200 },
    });
    expect(largest(fields.u)).toBe(0);
    expect(Number.isFinite(simulation.time)).toBe(true);
  });

  it.each([
    [1e18, 1e-24, 1e6],
    [1e-6, 1e4, 1e-3],
  ])("the answer is the same in units of length %d, density %d and speed %d", (length, density, speed) => {
    const densityIn = (L, D, U) =>
      run({
        mesh: boxMesh({ min: [0, 0, 0], max: [L, L, L], cells: [4, 4, 4], shape: "tet", jitter: 0.2 }),
        define: { bump: `exp(-10 * ((x / ${L} - 0.4)^2 + (y / ${L} - 0.5)^2))` },
        initial: { rho: `${D} * (1 + bump)`, u: [0, `${U} * bump`, 0], p: `${D * U * U} * (2 + bump)` },
        scheme: { acoustics },
        time: { end: (0.2 * L) / U },
      }).fields.rho.map((rho) => rho / D);
    const plain = densityIn(1, 1, 1);
    expect(largest(densityIn(length, density, speed).map((rho, i) => rho - plain[i]))).toBeLessThan(1e-4);
  });
});

describe("automatic acoustics", () => {
  const choices = (description) => {
    const seen = [];
    run(description, { watch: (_, { acoustics }) => acoustics !== seen.at(-1) && seen.push(acoustics) });
    return seen;
  };
  const atmosphere = {
    mesh: unitBox([24, 24]),
    physics: { potential: "y / 10", background: { rho: "exp(-y / 10)", p: "exp(-y / 10)" } },
  };
  const bump = "1e-4 * exp(-50 * ((x - 0.5)^2 + (y - 0.5)^2))";

  it.each([
    [1e-3, "implicit"],
    [0.1, "implicit"],
    [0.8, "explicit"],
  ])("take a vortex at Mach %d with %s steps", (mach, expected) => {
    expect(choices({ mesh: unitBox([32, 32]), ...gresho(mach), time: { end: 0.3 } })).toEqual([expected]);
  });

  it("keep the sound in a run too short for it to leave, even beside a vortex", () => {
    expect(choices({ mesh: unitBox([32, 32]), ...gresho(0.01), time: { end: 0.003 } })).toEqual(["explicit"]);
  });

  it("follow faint sound explicitly, however slow the gas", () => {
    expect(choices({ ...atmosphere, initial: { dp: bump, drho: `${bump} / 1.4` }, time: { end: 3 } })).toEqual([
      "explicit",
    ]);
  });

  it("take a buoyant bubble implicitly from rest", () => {
    expect(choices({ ...atmosphere, initial: { drho: `-${bump}` }, time: { end: 200 } })).toEqual(["implicit"]);
  });

  describe("in a stream", () => {
    const stream = { rho: 1.4, u: [0.1, 0], p: 1 };
    const boundaries = { far: { type: "farfield", where: "abs(x - 1) > 1 - 1e-9", ...stream }, default: "wall" };
    const hill = () =>
      gmshMesh(
        `For i In {0:20}
          Point(i + 1) = {i / 10, 0.05 * Exp(-((i - 10)^2) / 4), 0, 0.1};
        EndFor
        Point(22) = {2, 1, 0, 0.1}; Point(23) = {0, 1, 0, 0.1}; Spline(1) = {1:21};
        Line(2) = {21, 22}; Line(3) = {22, 23}; Line(4) = {23, 1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};`,
        2,
      );

    it.skipIf(!hasGmsh())("ignore the ringing of a start against a hill, but not a faint pulse beside it", () => {
      const flow = { mesh: hill(), initial: stream, boundaries, time: { end: 1.5 } };
      expect(choices(flow)).toEqual(["implicit"]);
      expect(choices({ ...flow, initial: { ...stream, p: `1 + ${bump}` } })).toEqual(["explicit"]);
    });

    it("follow the hammer of a closed end", () => {
      const closed = { xmin: { type: "farfield", ...stream }, default: "wall" };
      expect(choices({ mesh: unitBox([16, 4]), initial: stream, boundaries: closed, time: { end: 1 } })).toEqual([
        "explicit",
      ]);
    });
  });

  it("take even a short run implicitly on flat cells, unless it is a shock tube", () => {
    const flat = { mesh: unitBox([16, 4], { max: [1, 1e-4] }), time: { end: 0.5, steps: 20 } };
    const steps = (initial) => createSimulation({ ...flat, initial }).advance().tally;
    expect(
      steps({ rho: 1, p: 1, u: ["0.01 * sin(pi * x) * cos(1e4 * pi * y)", "-1e-6 * cos(pi * x) * sin(1e4 * pi * y)"] })
        .explicitSteps,
    ).toBe(0);
    expect(steps({ rho: 1, p: "if(x < 0.5, 1.1, 1)" }).implicitSteps).toBe(0);
  });

  it("turn explicit as a flow speeds up", () => {
    const boundaries = { xmin: { type: "inflow", u: ["0.01 + t / 100"], rho: 1.4 }, xmax: { type: "outflow", p: 1 } };
    const initial = { rho: 1.4, u: [0.01], p: 1 };
    expect(choices({ mesh: unitBox([20]), initial, boundaries, time: { end: 70 } })).toEqual(["implicit", "explicit"]);
  });
});

describe("a run that cannot go on", () => {
  const breakdownOf = (description) => {
    const simulation = createSimulation({ mesh: unitBox([50]), ...description });
    try {
      simulation.advance();
    } catch (error) {
      expect(error).toBeInstanceOf(Breakdown);
      expect([...simulation.fields().p].every((p) => p > 0)).toBe(true);
      return error;
    }
  };

  it("says when, where and in what, if the step is too long", () => {
    const error = breakdownOf({
      initial: { rho: "if(x < 0.5, 1, 0.1)", p: "if(x < 0.5, 1, 0.1)" },
      time: { end: 1, cfl: 8 },
    });
    expect(error.message).toMatch(/in step 1 \(t = 0\) at x = 0.49: rho would become -.*cfl of 8/);
  });

  it("points to a background that the mesh does not resolve", () => {
    const error = breakdownOf({
      mesh: unitBox([20, 20]),
      define: { r: "hypot(x, y) / 0.87", density: "max(1e-8, if(r < 1, sin(pi * r) / (pi * r), 0))" },
      physics: { eos: { gamma: 2 }, potential: "-2 * density", background: { rho: "density", p: "density^2" } },
      initial: { dp: "1e-3 * density^2" },
      scheme: { dualEnergy: false },
      time: { end: 5, steps: 5000 },
    });
    expect(error.message).toMatch(/background pressure falls .* raise its floor/);
  });

  it("names the boundary whose value has gone bad", () => {
    const boundaries = { xmin: "wall", xmax: { type: "outflow", p: "1 - t" } };
    const error = breakdownOf({ initial: { rho: 1, p: 1 }, boundaries, time: { end: 2, steps: 5000 } });
    expect(error).toMatchObject({ variable: "p", position: [1, 0, 0], time: expect.closeTo(1, 1) });
    expect(error.message).toContain('on the boundary "xmax"');
  });
});

describe("a background is refused", () => {
  it.each([
    [{ rho: "exp(-y)", p: "exp(-1.1 * y)" }, /not hydrostatic/],
    [{ rho: "exp(y)", p: "exp(y)" }, /not hydrostatic/],
    [{ rho: 1, p: "if(y < 0.5, 9, 5) - y" }, /p jumps/],
    [{ rho: 1, p: "0.5 - y" }, /background.p: it is -.* at x = .*positive/],
    [{ rho: "exp(-y)", p: "exp(-y) + t" }, /does not solve the equations: 100 % of the energy balance/],
  ])("as %j", (background, message) => {
    const description = { mesh: SHAPES.quad, physics: { potential: "y", background }, initial: {}, time: { end: 1 } };
    expect(() => createSimulation(description)).toThrow(message);
  });
});
