import { describe, expect, it } from "vitest";
import { boxMesh, createSimulation } from "../../src/index.ts";
import { errorOf, orderBetween } from "../../verify/support/orders.ts";
import { BOTH, largest, run, SHAPES, unitBox } from "../support/flows.ts";

const triangles = (n) => boxMesh({ min: [-1, -1], max: [1, 1], cells: [n, n], shape: "tri", jitter: 0.25 });
const plane = (omega) => ({ omega, centrifugal: false });

describe.each(BOTH)("in a rotating frame, with %s acoustics", (acoustics) => {
  it("a uniform wind turns at twice the rate of the frame, about any axis, and keeps its energy", () => {
    // Ω = (1, 2, 2)/3, and after half a turn the part of u across it is reversed.
    const { fields, initial, final } = run({
      mesh: SHAPES.tet,
      physics: { rotation: plane(["1/3", "2/3", "2/3"]) },
      initial: { rho: 1, u: [0.09, 0, 0], p: 1 },
      boundaries: { default: "periodic" },
      scheme: { acoustics },
      time: { end: Math.PI / 2 },
    });
    expect(largest(fields.u.map((u, i) => u - [-0.07, 0.04, 0.04][i % 3]))).toBeLessThan(2e-3);
    expect(final.kinetic / initial.kinetic).toBeCloseTo(1, 3);
    expect(final.energy / initial.energy).toBeCloseTo(1, 12);
  });

  it("gas that is at rest outside the frame goes round backwards, at second order", () => {
    const state = { rho: 1, u: ["y", "-x"], p: 10 };
    const on = (mesh) => ({
      mesh,
      physics: { rotation: 1 },
      initial: state,
      boundaries: { default: { type: "state", ...state } },
      exact: state,
      scheme: { acoustics },
      time: { end: 1 },
    });
    const meshes = [8, 16].map(triangles);
    expect(orderBetween(meshes, (mesh) => errorOf(on(mesh), "u"))).toBeGreaterThan(1.8);
  });

  it.each([1, 2])("a geostrophic wind between walls is steady at order %d", (order) => {
    const state = { rho: 1, u: [0.1, 0], p: "1e4 - 0.6 * y" };
    const description = {
      mesh: SHAPES.tri,
      physics: { rotation: plane(3) },
      initial: state,
      boundaries: { xmin: "periodic", default: "wall" },
      exact: state,
      scheme: { acoustics, order },
      time: { steps: 200 },
    };
    expect(errorOf(description, "u")).toBeLessThan(1e-7);
  });

  it("gas that turns with the frame stays at rest under the centrifugal force", () => {
    const rho = "exp(2 * ((x - 0.5)^2 + y^2))";
    const physics = { rotation: { omega: 2, centre: [0.5, 0, 0] } };
    const { fields } = run({
      mesh: SHAPES.tet,
      physics,
      initial: { rho, p: rho },
      scheme: { acoustics },
      time: { steps: 40 },
    });
    expect(largest(fields.u)).toBeLessThan(1e-12);
  });

  it("friction turns a forced wind to the Ekman angle", () => {
    const description = {
      mesh: unitBox([4, 4]),
      physics: { rotation: plane(20), friction: 30, potential: "-5 * x" },
      initial: { rho: 1, p: 100 },
      boundaries: { default: "periodic" },
      exact: { u: [0.06, -0.08] },
      scheme: { acoustics },
      time: { end: 0.6 },
    };
    expect(errorOf(description, "u")).toBeLessThan(1e-7);
  });

  it("friction acts on the departure from a background wind", () => {
    const description = {
      mesh: SHAPES.tri,
      physics: { friction: 2, background: { rho: 1, u: [0.3, 0], p: 1 } },
      initial: { u: [0.4, 0] },
      boundaries: { default: "periodic" },
      exact: { u: ["0.3 + 0.1 * exp(-2 * t)", 0] },
      scheme: { acoustics },
      time: { end: 0.5 },
    };
    expect(errorOf(description, "u")).toBeLessThan(2e-5);
  });
});

it.each([
  [SHAPES.quad, { rotation: [1, 0, 0] }, /physics.rotation: a plane mesh can turn only about its normal, z/],
  [SHAPES.line, { rotation: 1 }, /segments cannot rotate/],
  [SHAPES.quad, { rotation: "1 + y" }, /needs centrifugal: false/],
  [
    SHAPES.quad,
    { friction: "x - 0.5" },
    /physics.friction: it is -0.\d+ at x = .* and must be finite and not negative/,
  ],
  [SHAPES.quad, { friction: "t" }, /depends on t/],
])("a force that cannot be is refused %#", (mesh, physics, message) => {
  expect(() => createSimulation({ mesh, physics, initial: { rho: 1, p: 1 }, time: { end: 1 } })).toThrow(message);
});
