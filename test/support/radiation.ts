// Cases of Bloch et al. (2021), in cgs units, and what to hold them against.
import { boxMesh } from "../../src/index.ts";
import { meanOver, run } from "./flows.ts";

export const CGS = { c: 2.99792458e10, a: 7.565733e-15 };

/** Gas that stays put, with ρ c_v = `capacity` where ρ = 1. */
export function frozenGas(radiation, { rho = 1, capacity = 1, ...initial }) {
  return {
    physics: { eos: { gamma: 2, R: capacity }, radiation: { ...CGS, frozen: true, ...radiation } },
    initial: { rho, ...initial },
  };
}

/** Radiation of a given temperature on the face x = `x`, and mirrors elsewhere. */
export const litAt = (x, Tr) => ({ lit: { type: "wall", where: `abs(x - ${x}) < 1e-9`, Tr }, default: "wall" });

export const marshak = (mesh, radiation = {}) => ({
  mesh,
  ...frozenGas({ opacity: 1e4, ...radiation }, { T: 300 }),
  boundaries: litAt(0, 1000),
  time: { end: 2e-4 },
});

/** T(x) at the end of Marshak's wave, from explicit differences for ρ c_v ∂T/∂t = c/(3σ) ∂²(aT⁴)/∂x²: their (11). */
export function diffusedWave(points = 150, length = 0.15) {
  const [dx, conductance] = [length / points, (CGS.c * CGS.a) / 3e4];
  const steps = Math.ceil((2e-4 * 4 * conductance * 1000 ** 3) / (0.4 * dx ** 2));
  const T = new Float64Array(points + 2).fill(300).fill(1000, 0, 1);
  for (let step = 0; step < steps; step++) {
    const fourth = T.map((value) => (value * value) ** 2);
    for (let i = 1; i <= points; i++) {
      T[i] += ((2e-4 / steps) * conductance * (fourth[i - 1] - 2 * fourth[i] + fourth[i + 1])) / dx ** 2;
    }
  }
  return (x) => {
    const i = Math.floor(x / dx);
    return i >= points ? 300 : T[i] + (x / dx - i) * (T[i + 1] - T[i]);
  };
}

/** The relative L2 error of the gas's temperature. */
export function temperatureError({ simulation: { mesh }, fields: { T } }, exact) {
  const squared = meanOver(mesh, (i, ...point) => (T[i] - exact(...point)) ** 2);
  return Math.sqrt(squared / meanOver(mesh, (_, ...point) => exact(...point) ** 2));
}

/** The largest flux over the least, once radiation flows steadily from opaque gas into a vacuum. */
export function opacityJump(right = { Tr: 300 }) {
  const { fields } = run({
    mesh: boxMesh({ min: [0], max: [1], cells: [100] }),
    ...frozenGas({ opacity: "if(x < 0.5, 1e4, 0)" }, { T: 300, capacity: 1e-6 }),
    boundaries: { xmin: { type: "wall", Tr: 1000 }, xmax: { type: "extrapolate", ...right } },
    time: { end: 1e-3 },
  });
  const flux = fields.Fr.filter((_, i) => i % 3 === 0);
  return { spike: Math.max(...flux) / Math.min(...flux), flux: flux[25] };
}

export const beam = (cells, radiation = {}) => ({
  mesh: boxMesh({ min: [-1, -1], max: [1, 1], cells: [cells, cells] }),
  ...frozenGas({ opacity: 0, ...radiation }, { T: 300 }),
  define: { slit: "-0.875 < y < -0.75" },
  boundaries: {
    xmin: { type: "extrapolate", Tr: "if(slit, 1000, 300)", beam: ["slit", "slit"] },
    default: "extrapolate",
  },
  time: { end: 5e-10 },
});

/** A field in the cells whose centroids `pick` takes, in order along an axis. */
export function profile({ simulation: { mesh }, fields }, name, axis, pick = () => true) {
  const at = (cell) => mesh.cells.centroid.subarray(3 * cell, 3 * cell + 3);
  const cells = [...fields[name].keys()].filter((cell) => pick(...at(cell)));
  return cells.sort((a, b) => at(a)[axis] - at(b)[axis]).map((cell) => fields[name][cell]);
}

/** The full width at half maximum, in cells, with the edges interpolated. */
export function halfWidth(values) {
  const half = Math.max(...values) / 2;
  const [first, last] = [values.findIndex((value) => value >= half), values.findLastIndex((value) => value >= half)];
  const beyond = (i, next) => (values[i] - half) / (values[i] - values[next]);
  return last - first + beyond(first, first - 1) + beyond(last, last + 1);
}

export const shadow = (cells, radiation = {}) => ({
  mesh: boxMesh({ min: [0, 0], max: [1, 0.12], cells }),
  ...frozenGas({ opacity: "0.1 * (T / 290)^-3.5 * rho^2", ...radiation }, { T: 290, rho: "clump", capacity: 7.2e6 }),
  define: { clump: "1 + 99 / (1 + exp(10 * (((x - 0.5) / 0.1)^2 + (y / 0.06)^2 - 1)))" },
  boundaries: { xmin: { type: "extrapolate", Tr: 1740, beam: [1, 0] }, ymin: "symmetry", default: "extrapolate" },
  time: { end: 1e-10 },
});

/** A hot spot in a closed box of semi-opaque gas under gravity, with as much energy in radiation as in heat. */
export const hotSpot = (mesh, acoustics) => ({
  mesh,
  physics: { potential: "x", radiation: { opacity: "30 * rho / T", c: 1e3, a: 2 } },
  initial: { rho: "exp(-x)", T: "1 + exp(-30 * ((x - 0.4)^2 + (y - 0.4)^2))", Tr: 1 },
  scheme: { acoustics },
  time: { end: 0.5 },
});

/** The relative L2 error of a cosine in Er, in a unit box of opaque gas that stores no heat, when it has fallen by e. */
export function diffusionError(mesh, steps) {
  const { dimension } = mesh;
  const shape = (...point) => point.slice(0, dimension).reduce((product, x) => product * Math.cos(Math.PI * x), 1);
  const cosines = [..."xyz".slice(0, dimension)].map((axis) => `cos(pi * ${axis})`).join(" * ");
  const end = (3 * 1e4) / (dimension * Math.PI ** 2);
  const { Er } = run({
    mesh,
    ...frozenGas({ opacity: 1e4, c: 1, a: 1, tolerance: 1 }, { T: `(1 + 0.01 * ${cosines})^0.25`, capacity: 1e-9 }),
    time: { end, maxStep: end / steps },
  }).fields;
  const exact = (...point) => (0.01 / Math.E) * shape(...point);
  const squared = meanOver(mesh, (i, ...point) => (Er[i] - 1 - exact(...point)) ** 2);
  return Math.sqrt(squared / meanOver(mesh, (_, ...point) => exact(...point) ** 2));
}

/** Ensman's shocks: cold hydrogen runs into a wall at `speed`. */
export const radiativeShock = (speed, end) => ({
  mesh: boxMesh({ min: [0], max: [7e10], cells: [400] }),
  physics: { eos: { gamma: 1.4, R: 8.254e7 }, radiation: { ...CGS, opacity: 3.1e-10 } },
  initial: { rho: 7.78e-10, u: [-speed], T: "10 + 100 * x / 7e10" },
  boundaries: { xmin: "wall", xmax: "extrapolate" },
  time: { end },
});
