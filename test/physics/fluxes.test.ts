import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/formula/inspect.ts";
import { f, vec } from "../../src/formula/notation.ts";
import { ONE, toScalar, ZERO } from "../../src/formula/scalar.ts";
import { leaves } from "../../src/formula/tree.ts";
import { idealGas } from "../../src/physics/eos/ideal-gas.ts";
import { euler } from "../../src/physics/euler.ts";
import { acousticStateOf } from "../../src/physics/fluxes/flux.ts";
import { FLUXES } from "../../src/physics/fluxes/registry.ts";
import { LAW_FLUXES } from "../../src/physics/law-fluxes.ts";

const GAMMA = 1.4;
const model = euler(idealGas({ gamma: GAMMA }));
const background = { rho: ZERO, p: ONE, potential: ZERO };
const X = [1, 0, 0];

const between = (low, high) => fc.integer({ min: 0, max: 9999 }).map((k) => low + ((high - low) * k) / 9999);
const vectors = (size) => fc.tuple(between(-size, size), between(-size, size), between(-size, size));
const states = fc.record({ rho: between(0.1, 10), u: vectors(3), p: between(0.1, 10) });
const directions = vectors(1).map((v) => v.map((x) => x / Math.hypot(...v)));
const holds = (...property) => fc.assert(fc.property(...property), { seed: 1, numRuns: 100 });

const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const soundSpeed = ({ rho, p }) => Math.sqrt((GAMMA * p) / rho);
const mirror = (v, m) => v.map((x, i) => x - 2 * dot(v, m) * m[i]);
const closeTo = (values) => values.map((value) => expect.closeTo(value, 9));

// Conserved variables and fluxes are lists of mass, three components of momentum, and energy.
const conserved = ({ rho, u, p }) => [rho, ...u.map((x) => rho * x), p / (GAMMA - 1) + (rho * dot(u, u)) / 2];
function physicalFlux(state, n) {
  const un = dot(state.u, n);
  return conserved(state).map((U, k) => un * U + state.p * [0, ...n, un][k]);
}

/** The gas's own fluxes leave out the force of the background's pressure, which is put back here. */
const ofGas =
  (flux) =>
  (left, right, n, dissipation = 0.25) => {
    const face = { model, background, normal: n.map(toScalar) };
    const [L, R] = [left, right].map(({ rho, u, p }) =>
      acousticStateOf(face, { drho: toScalar(rho), u: u.map(toScalar), dp: toScalar(p - 1) }, toScalar(dissipation)),
    );
    return leaves(flux.between(face, L, R)).map((value, k) => evaluate(value) + [0, ...n, 0][k]);
  };

const energy = ({ rho, u, p }) => f`${p} / ${GAMMA - 1} + ${rho} * dot(${u}, ${u}) / 2`;
const eulerLaw = {
  conserved: (s) => ({ mass: s.rho, momentum: vec`${s.rho} * ${s.u}`, energy: energy(s) }),
  flux: (s, n) => ({
    mass: f`${s.rho} * dot(${s.u}, ${n})`,
    momentum: vec`${s.rho} * dot(${s.u}, ${n}) * ${s.u} + ${s.p} * ${n}`,
    energy: f`(${energy(s)} + ${s.p}) * dot(${s.u}, ${n})`,
  }),
  speeds: (s, n) => [-1, 1].map((sign) => f`dot(${s.u}, ${n}) + ${sign} * sqrt(${GAMMA} * ${s.p} / ${s.rho})`),
};
const ofLaw = (flux) => (left, right, n) => {
  const [L, R] = [left, right].map(({ rho, u, p }) => ({ rho: toScalar(rho), u: u.map(toScalar), p: toScalar(p) }));
  return leaves(flux(eulerLaw, L, R, n.map(toScalar))).map((value) => evaluate(value));
};

const ALL = Object.fromEntries([
  ...Object.entries(FLUXES).flatMap(([name, make]) => [
    [name, ofGas(make(false))],
    ...(make(true).isCorrected ? [[`corrected ${name}`, ofGas(make(true))]] : []),
  ]),
  ...Object.entries(LAW_FLUXES).map(([name, flux]) => [`${name} of a law`, ofLaw(flux)]),
]);

describe.each(Object.entries(ALL))("%s", (name, flux) => {
  test("is consistent", () => {
    holds(states, directions, (state, n) => {
      expect(flux(state, state, n)).toEqual(closeTo(physicalFlux(state, n)));
    });
  });

  test("changes sign when the sides are swapped", () => {
    holds(states, states, directions, (L, R, n) => {
      expect(flux(R, L, mirror(n, n))).toEqual(closeTo(flux(L, R, n).map((F) => -F)));
    });
  });

  test("turns with the frame", () => {
    holds(states, states, directions, directions, directions, (L, R, n, a, b) => {
      const turn = (v) => mirror(mirror(v, a), b);
      const F = flux(L, R, n);
      const turned = flux({ ...L, u: turn(L.u) }, { ...R, u: turn(R.u) }, turn(n));
      expect(turned).toEqual(closeTo([F[0], ...turn(F.slice(1, 4)), F[4]]));
    });
  });

  test("passes no mass or energy to a mirror image", () => {
    holds(states, directions, (state, n) => {
      const F = flux(state, { ...state, u: mirror(state.u, n) }, n);
      expect([F[0], F[4]]).toEqual(closeTo([0, 0]));
    });
  });

  test("keeps a contact at rest, or smears it at the rate that its wave speeds give", () => {
    holds(between(0.1, 10), between(0.1, 10), between(0.1, 10), (rhoL, rhoR, p) => {
      const [L, R] = [rhoL, rhoR].map((rho) => ({ rho, u: [0, 0, 0], p }));
      const speed = /rusanov|hll /.test(name) ? Math.max(soundSpeed(L), soundSpeed(R)) : 0;
      expect(flux(L, R, X)).toEqual(closeTo([(speed * (rhoL - rhoR)) / 2, p, 0, 0, 0]));
    });
  });
});

// Roe's flux is not positive, and the split fluxes are so only while their impedance bounds the waves.
test.each(["hllc", "rusanov", "relaxation", "hll of a law", "rusanov of a law"])(
  "%s keeps density and pressure positive under a CFL condition",
  (name) => {
    holds(states, states, states, (L, state, R) => {
      const lambda = 0.25 / Math.max(...[L, state, R].map((s) => Math.abs(s.u[0]) + soundSpeed(s)));
      const [inflow, outflow] = [ALL[name](L, state, X), ALL[name](state, R, X)];
      const [rho, mx, my, mz, W] = conserved(state).map((U, k) => U - lambda * (outflow[k] - inflow[k]));
      expect(Math.min(rho, W - (mx * mx + my * my + mz * mz) / (2 * rho))).toBeGreaterThan(0);
    });
  },
);

test.each(["hllc", "roe", "relaxation", "hll of a law"])("%s is the upwind flux in supersonic flow", (name) => {
  holds(states, states, (...pair) => {
    const [L, R] = pair.map((s) => ({ ...s, u: [100 + s.u[0], s.u[1], s.u[2]] }));
    const exact = physicalFlux(L, X);
    expect(ALL[name](L, R, X)).toEqual(exact.map((F) => expect.closeTo(F, 6)));
  });
});

test("the low-Mach correction scales the dissipation in Π* by the Mach number", () => {
  holds(between(1e-4, 0.5), (u) => {
    const [L, R] = [u, -u].map((ux) => ({ rho: GAMMA, u: [ux, 0, 0], p: 1 }));
    const [plain, corrected] = ["all-regime", "corrected all-regime"].map((name) => ALL[name](L, R, X, 0)[1] - 1);
    expect([plain, corrected]).toEqual(closeTo([1.1 * GAMMA * u, 1.1 * GAMMA * u * u]));
  });
});
