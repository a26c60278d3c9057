// Small cases that between them use all that may run under MPI. Each combines as much as it can, since every rank
// compiles every case's kernels.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { THREE_CUBES } from "../mesh/samples.ts";
import { gmshFile } from "../support/meshes.ts";

export const box = (shape, ...cells) => ({
  box: { min: cells.map(() => 0), max: cells.map(() => 1), cells, shape, jitter: 0.2 },
});

const BALL = 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.3;';
const SECTOR = `SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.4}; Rectangle(3) = {0, 0, 0, 1, 1};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2}; Delete;}; BooleanIntersection{Surface{4}; Delete;}{Surface{3}; Delete;}
Transfinite Curve{:} = 9;`;

const bump = (x, y, z = 0) => `exp(-20 * ((x - ${x})^2 + (y - ${y})^2 + (z - ${z})^2))`;
const layer = "exp(-y)";
const explicit = { acoustics: "explicit" };
const implicit = { acoustics: "implicit" };

/** Writes the meshes to `folder`. */
export function casesIn(folder) {
  const meshed = (name, script, dimension) => {
    writeFileSync(join(folder, name), gmshFile(script, dimension));
    return { file: join(folder, name) };
  };
  const star = {
    mesh: meshed("ball.msh", BALL, 3),
    define: { rest: "exp(-(x^2 + y^2 + z^2) / 2)" },
    physics: { potential: "(x^2 + y^2 + z^2) / 2", background: { rho: "rest", p: "rest" } },
    initial: { dp: `0.01 * ${bump(0.3, 0, 0.1)}`, u: ["-0.1 * y", "0.1 * x", 0] },
    time: { steps: 8 },
  };
  return {
    // Curved walls, smoothed gradients, and all that a run measures.
    star: {
      ...star,
      scheme: explicit,
      exact: { rho: "rest" },
      output: {
        forces: true,
        probes: { centre: [0, 0, 0], rim: [0.1, 0.9, 0.1] },
        lines: { across: { from: [-1.1, 0, 0], to: [1.1, 0.1, 0], points: 9 } },
      },
    },
    "star at rest": { ...star, initial: {}, scheme: explicit },
    "implicit star": { ...star, scheme: implicit, time: { steps: 4, maxStep: 1 }, output: { forces: true } },
    "flat tetrahedra": {
      mesh: { box: { ...box("tet", 4, 4, 4).box, max: [1, 0.1, 1] } },
      initial: { rho: 1, u: ["sin(pi * x) * cos(pi * z)", 0, "-cos(pi * x) * sin(pi * z)"], p: 1e4 },
      scheme: implicit,
      time: { steps: 4 },
    },
    "stiff diffusion and tracers": {
      mesh: box("tri", 8, 8),
      physics: { viscosity: "2 * sqrt(T)", conductivity: 5 },
      initial: { rho: 1, u: ["sin(pi * y)", 0], p: `100 + ${bump(0.5, 0.5)}`, tracers: { dye: "x < y" } },
      boundaries: { xmin: "periodic", ymin: { type: "no-slip", T: 100 }, ymax: { type: "wall", heatFlux: 3 } },
      scheme: implicit,
      time: { steps: 12 },
      output: { forces: true },
    },
    // A rank may have none of a shape, or of a boundary.
    "mixed shapes and open boundaries": {
      mesh: meshed("cubes.msh", THREE_CUBES, 3),
      initial: { rho: `1 + ${bump(1, 0.5, 0.5)}`, u: [0.3, 0, 0], p: 1 },
      boundaries: {
        inlet: { type: "inflow", where: "x < 1e-6", u: ["0.3 + 0.1 * y * sin(t)", 0, 0], rho: 1 },
        "far end": { type: "outflow", p: 1 },
        default: "wall",
      },
      scheme: { ...explicit, flux: "hllc" },
      time: { steps: 8 },
    },
    "periodic sides and a moving background": {
      mesh: box("quad", 10, 8),
      physics: { background: { rho: "1 + 0.2 * sin(2 * pi * (x - t))", u: [1, 0], p: 1 } },
      initial: { dp: `0.1 * ${bump(0.9, 0.9)}` },
      boundaries: { default: "periodic" },
      scheme: { ...explicit, flux: "roe", limiter: "minmod" },
      time: { steps: 8 },
      output: { probes: { corner: [1, 1], edge: [0.5, 0] } },
    },
    "sides that turn, in a rotating frame": {
      mesh: meshed("sector.msh", SECTOR, 2),
      physics: { rotation: 1, friction: 2 },
      initial: { rho: 1, p: `1 + 0.2 * ${bump(0.7, 0.1)}` },
      boundaries: {
        a: { type: "periodic", where: "y < 1e-6", with: "b" },
        b: { type: "periodic", where: "x < 1e-6" },
        default: "wall",
      },
      scheme: explicit,
      time: { steps: 8 },
    },
    // Only some ranks feel gravity; all must choose the same balance.
    "a balance that is chosen": {
      mesh: box("tri", 6, 8),
      physics: { potential: "max(y, 0.6)" },
      initial: { rho: "exp(-max(y, 0.6))", p: `exp(-max(y, 0.6)) + 1e-3 * if(x < 0.2, 1, 0)` },
      scheme: { ...explicit, order: 1, flux: "relaxation" },
      time: { steps: 8 },
    },
    "cells that fall back to first order": {
      mesh: box("line", 30),
      initial: { rho: 1, u: ["if(x < 0.5, -20, 20)"], p: 0.01 },
      boundaries: { default: "extrapolate" },
      scheme: { ...explicit, limiter: "none" },
      time: { steps: 12 },
    },
    "a star that throws cold gas into a vacuum": {
      mesh: box("tri", 8, 8),
      define: { h: "max(1 - 2 * (x^2 + y^2), 1e-8)" },
      physics: { eos: { gamma: 2 }, potential: "-h", background: { rho: "h", p: "h^2 / 2" } },
      initial: { u: ["2 * x * (h > 1e-8)", "y * (h > 1e-8)"] },
      time: { steps: 16 },
    },
    "dg, with a shock": {
      mesh: box("quad", 6, 5),
      physics: { potential: "y" },
      initial: { rho: layer, p: `${layer} * if(x < 0.3, 3, 1)` },
      boundaries: { xmin: "periodic", default: "wall" },
      scheme: { method: "dg", order: 3 },
      exact: { rho: layer },
      time: { steps: 4 },
      output: { forces: true },
    },
    "order 3, periodic": {
      mesh: box("tri", 14, 8),
      physics: { potential: "y" },
      initial: { rho: layer, p: `${layer} + 0.1 * ${bump(0.5, 0.1)}` },
      boundaries: { xmin: "periodic", default: "wall" },
      scheme: { order: 3, balance: "discrete" },
      exact: { rho: layer },
      time: { steps: 3 },
      output: { probes: { low: [0.1, 0.1] } },
    },
    "order 5": {
      mesh: box("line", 40),
      initial: { rho: "if(x < 0.5, 1, 0.125)", p: "if(x < 0.5, 1, 0.1)" },
      scheme: { order: 5 },
      time: { steps: 3 },
    },
    // The driver puts the law in place of its name.
    "a program's own law": {
      mesh: box("tri", 6, 6),
      physics: { model: "burgers" },
      initial: { q: bump(0.5, 0.5) },
      boundaries: { default: "periodic" },
      time: { steps: 4 },
    },
    "water on a shore, with sediment": {
      mesh: box("tri", 8, 6),
      physics: {
        model: "shallow-water",
        bed: "0.3 * x",
        manning: 0.02,
        sediment: { type: "grass", coefficient: 0.01 },
      },
      initial: { surface: "if(x < 0.3, 0.4, 0.15)" },
      boundaries: { ymin: "periodic", default: "wall" },
      scheme: explicit,
      time: { steps: 12 },
    },
    "a well under a moving background": {
      mesh: box("tri", 8, 8),
      physics: { potential: `-0.05 * ${bump(0.5, 0.5)}`, background: { rho: 1, u: [0.5, 0], p: 1, potential: 0 } },
      initial: {},
      boundaries: { default: "farfield" },
      scheme: explicit,
      time: { steps: 26 },
    },
    "implicit steps in water": {
      mesh: box("quad", 10, 8),
      physics: { model: "shallow-water", bed: `1.2 * ${bump(0.5, 0.5)}` },
      initial: { surface: 1, u: [0.05, 0] },
      boundaries: { xmin: { type: "inflow", q: 0.05 }, xmax: { type: "outflow", surface: 1 }, default: "wall" },
      scheme: implicit,
      time: { steps: 5 },
    },
    radiation: {
      mesh: box("quad", 8, 6),
      physics: { radiation: { opacity: "1 + 30 * x", c: 100, a: 1 } },
      initial: { rho: 1, p: `1 + ${bump(0.5, 0.5)}` },
      boundaries: { ymin: "periodic", xmin: { type: "wall", Tr: 1.5 }, default: "wall" },
      scheme: explicit,
      time: { steps: 4 },
    },
    "two-step, with its coupled solve": {
      mesh: box("tri", 6, 6),
      initial: { rho: 1, p: `100 + ${bump(0.5, 0.5)}`, u: ["sin(pi * y)", 0] },
      boundaries: { xmin: "periodic", default: "wall" },
      scheme: { ...implicit, order: 1, flux: "two-step" },
      time: { steps: 3 },
    },
    "implicit steps at order 3": {
      mesh: box("line", 40),
      physics: { potential: "x", background: { rho: "exp(-x)", p: "exp(-x)" } },
      initial: { drho: `-1e-3 * ${bump(0.5, 0)}` },
      scheme: { ...implicit, order: 3 },
      time: { steps: 3, maxStep: 0.3 },
    },
    "implicit steps, driven, with friction": {
      mesh: box("tri", 20, 20),
      physics: { potential: "y", friction: 0.5, eos: { type: "stiffened", gamma: 2, pInf: 10 } },
      initial: { rho: `1 - 0.01 * ${bump(0.5, 0.5)}`, u: [0.001, 0], p: "2 - y" },
      boundaries: {
        xmin: { type: "inflow", u: ["0.001 * (1 + y * sin(t))", 0], rho: 1 },
        xmax: { type: "outflow", p: "2 - y" },
        default: "wall",
      },
      scheme: implicit,
      time: { steps: 4, end: 100, maxStep: 1 },
    },
    "implicit steps on periodic sides": {
      mesh: box("quad", 80, 80),
      physics: { potential: "y", background: { rho: layer, p: layer } },
      initial: { drho: `-1e-3 * ${bump(0.1, 0.4)}` },
      boundaries: { xmin: "periodic", default: "wall" },
      scheme: implicit,
      time: { steps: 4, maxStep: 0.3 },
    },
  };
}
