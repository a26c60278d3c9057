import { describe, expect, it } from "vitest";
import { prepareCase } from "../../src/case/prepare.ts";
import { derivative } from "../../src/formula/derivative.ts";
import { POSITION, Scope } from "../../src/formula/scope.ts";
import { sum } from "../../src/formula/tree.ts";
import { f } from "../../src/index.ts";
import { sampler } from "../../src/kernel/sample.ts";
import { Team } from "../../src/kernel/team.ts";
import { largest, meanOver, unitBox } from "../support/flows.ts";

const tetrahedra = (n) => unitBox([n, n, n], { shape: "tet", jitter: 0.2 });

function start(given) {
  const solver = prepareCase({ time: { end: 1 }, ...given }).setup.start(new Team(1));
  const R = (U) => {
    const out = new Float64Array(U.length);
    return solver.residual(U, out) ? out : undefined;
  };
  return { solver, U: solver.save().amounts.values, R };
}

describe("on irregular tetrahedra", () => {
  const mesh = tetrahedra(4);
  const isothermal = { rho: "exp(-z)", p: "exp(-z)" };
  const isentropic = { rho: "(1 - z / 3.5)^2.5", p: "(1 - z / 3.5)^3.5" };

  it.each([
    ["background", { background: isothermal }, {}],
    ["isothermal", {}, isothermal],
    ["isentropic", {}, isentropic],
    ["moving", {}, isentropic],
    ["polytropic", {}, { rho: "(1 - z / 6)^5", p: "(1 - z / 6)^6" }],
    ["discrete", {}, { rho: "1 - z / 2", p: "1 - z + z^2 / 4" }],
  ])("an atmosphere at rest has no residual with the balance %s", (balance, physics, initial) => {
    const given = { mesh, physics: { potential: "z", viscosity: 0.1, ...physics }, initial };
    const [balanced, plain] = [balance, "none"].map((name) => start({ ...given, scheme: { balance: name } }));
    expect(largest(balanced.R(balanced.U))).toBeLessThan(1e-12);
    expect(largest(plain.R(plain.U))).toBeGreaterThan(1e-3);
  });

  it.each(["all-regime", "hllc", "roe"])("a uniform stream has none with the flux %s", (flux) => {
    const stream = { rho: 1.2, u: [0.3, -0.2, 0.1], p: 0.9 };
    for (const type of ["farfield", "state"]) {
      const physics = { viscosity: 0.1, conductivity: 0.1 };
      const { U, R } = start({
        mesh,
        physics,
        initial: stream,
        boundaries: { default: { type, ...stream } },
        scheme: { flux },
      });
      expect(largest(R(U))).toBeLessThan(1e-12);
    }
  });

  it("it is the rate of a very short explicit step, with friction, rotation and walls", () => {
    const { solver, U, R } = start({
      mesh,
      physics: { potential: "z", friction: 0.7, rotation: [0.3, 0, 1], viscosity: 0.05, conductivity: 0.05 },
      initial: {
        ...isothermal,
        rho: "exp(-z) + 0.1 * sin(3 * x + z)",
        u: ["0.2 * sin(3 * y)", "0.1 * z", "0.1 * x * y"],
      },
      scheme: { acoustics: "explicit" },
    });
    const [rates, dt] = [R(U), 1e-7];
    solver.stepper.advance(dt, false);
    const stepped = solver.save().amounts.values.map((value, i) => (value - U[i]) / dt - rates[i]);
    expect(largest(stepped)).toBeLessThan(1e-4 * largest(rates));
  });

  it("a state that is not admissible has none", () => {
    const { U, R } = start({ mesh, initial: { rho: 1, p: 1 } });
    expect(R(U.with(0, -1))).toBeUndefined();
  });
});

it("the low-Mach correction keeps a slow vortex's residual from growing with the sound speed", () => {
  const size = (p, lowMachCorrection) => {
    const u = ["sin(pi * x) * cos(2 * pi * y) * 2", "-cos(pi * x) * sin(2 * pi * y)"];
    const { U, R } = start({
      mesh: unitBox([16, 16]),
      initial: { rho: 1, u, p },
      scheme: { order: 1, lowMachCorrection },
    });
    return largest(R(U).filter((_, i) => i % 4 === 1));
  };
  expect(size(1e8, true)).toBeLessThan(1.01 * size(1e4, true));
  expect(size(1e8, false)).toBeGreaterThan(50 * size(1e4, false));
});

it("a manufactured viscous flow on tetrahedra converges at second order", () => {
  const [mu, kappa, gamma] = [0.01, 0.01, 1.4];
  const exact = {
    rho: "1 + 0.2 * sin(2 * x + y - z)",
    u: ["0.4 + 0.1 * sin(2 * y + z)", "0.3 + 0.1 * cos(x + 2 * z)", "0.2 + 0.1 * sin(2 * x - y + z)"],
    p: "1 + 0.2 * cos(x - y + 2 * z)",
  };
  // The source that makes it steady is the divergence of the Navier-Stokes flux.
  const [rho, p, ...u] = [exact.rho, exact.p, ...exact.u].map((text) => new Scope().compile(text));
  const d = (q, axis) => derivative(q, POSITION[axis]);
  const div = (flux) => sum([0, 1, 2], (j) => d(flux(j), j));
  const tau = (i, j) => f`${mu} * (${d(u[i], j)} + ${d(u[j], i)} - ${i === j ? 2 / 3 : 0} * ${div((k) => u[k])})`;
  const enthalpy = f`${gamma / (gamma - 1)} * ${p} + ${rho} * dot(${u}, ${u}) / 2`;
  const source = [
    div((j) => f`${rho} * ${u[j]}`),
    ...u.map((ui, i) => div((j) => f`${rho} * ${ui} * ${u[j]} + ${Number(i === j)} * ${p} - ${tau(i, j)}`)),
    div(
      (j) => f`${enthalpy} * ${u[j]} - dot(${u}, ${u.map((_, i) => tau(i, j))}) - ${kappa} * ${d(f`${p} / ${rho}`, j)}`,
    ),
  ];

  // The mean drift from it by t = 0.25, under Heun's method.
  const errors = [6, 12].map((n) => {
    const mesh = tetrahedra(n);
    const physics = { viscosity: mu, conductivity: kappa };
    const { U, R } = start({ mesh, physics, initial: exact, boundaries: { default: { type: "state", ...exact } } });
    const S = sampler(new Team(1), source)(mesh.cells.centroid);
    const steps = 12 * n;
    const euler = (V) => R(V).map((rate, i) => V[i] + (0.25 / steps) * (rate + S[i % 5][Math.floor(i / 5)]));
    let V = U;
    for (let step = 0; step < steps; step++) V = euler(euler(V)).map((value, i) => (value + V[i]) / 2);
    return source.map((_, c) => meanOver(mesh, (cell) => Math.abs(V[5 * cell + c] - U[5 * cell + c])));
  });
  const orders = errors[0].map((coarse, c) => Math.log2(coarse / errors[1][c]));
  expect(Math.min(...orders)).toBeGreaterThan(1.8);
});
