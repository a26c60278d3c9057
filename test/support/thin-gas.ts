// Cold gas, near vacua and strong shocks, with exact answers.
import { boxMesh } from "../../src/index.ts";
import { meanOver, run } from "./flows.ts";

/** A clump in a steady shear at Mach 1e4. The pressure stays 1e-8. */
export const coldShear = (mesh, end) => ({
  mesh,
  initial: {
    rho: "1 + 9 * exp(-60 * ((x - 0.5)^2 + (y - 0.5)^2))",
    u: [1, "0.5 + 0.1 * sin(2 * pi * x)", 0],
    p: 1e-8,
  },
  boundaries: { xmin: "periodic", ymin: "periodic", ...(mesh.dimension === 3 && { zmin: "periodic" }) },
  time: { end },
});

/** No gas is faster than 2c/(γ - 1) = 3.873. */
export const expansion = (mesh) => ({
  mesh,
  physics: { eos: { gamma: 5 / 3 } },
  initial: { rho: "if(x < 0.3, 1, 1e-12)", p: "if(x < 0.3, 1, 1e-12)" },
  time: { end: 0.05 },
});

/** A polytrope of radius 1 in the potential r², which is flat in the hot atmosphere round it. */
export const ringingStar = (index, floor, amplitude) => ({
  define: { r: "hypot(x, y, z)", h: `max(1 - r^2, ${floor ** (1 / index)})` },
  physics: {
    eos: { gamma: 1 + 1 / index },
    potential: "-h",
    background: { rho: `h^${index}`, p: `h^${index + 1} / ${index + 1} + ${floor / 4}` },
  },
  initial: { u: ["x", "y", "z"].map((x) => `(r < 1) * ${amplitude} * ${x}`) },
});

/** The period of its homologous mode over the exact one, for which ω² = 4 + 2d/n; and the first step over the shortest. */
export function periodOf(mesh, index, floor) {
  const exact = (2 * Math.PI) / Math.sqrt(4 + (2 * mesh.dimension) / index);
  const [zeros, steps] = [[], []];
  let last = { time: 0, motion: 1 };
  const watch = (simulation, { dt }) => {
    if (steps.push(dt) % 5 > 0) return;
    const [{ rho, u }, { time }] = [simulation.fields(), simulation];
    const motion = meanOver(mesh, (i, x, y, z) => rho[i] * (x * u[3 * i] + y * u[3 * i + 1] + z * u[3 * i + 2]));
    if (motion * last.motion < 0) zeros.push(time - ((time - last.time) * motion) / (motion - last.motion));
    last = { time, motion };
  };
  const result = run({ ...ringingStar(index, floor, 1e-3), mesh, time: { end: 1.4 * exact } }, { watch });
  return { ...result, ratio: (zeros[2] - zeros[0]) / exact, slowing: steps[0] / Math.min(...steps) };
}

/** Noh (1987), in a quarter of the plane. At the end the shock is at r = 2/3, with a density of 16 behind it. */
export function noh(mesh) {
  const u = ["-x / r", "-y / r"];
  const outside = { type: "state", rho: "1 + t / r", u, p: "1e-6 * (1 + t / r)^(5 / 3)" };
  return {
    mesh,
    define: { r: "hypot(x, y)" },
    physics: { eos: { gamma: 5 / 3 } },
    initial: { rho: 1, u, p: 1e-6 },
    boundaries: { xmin: "wall", ymin: "wall", default: outside },
    time: { end: 2 },
  };
}

/** Away from the origin and from the shock. */
export function postShockDensities({ simulation, fields }) {
  const { centroid } = simulation.mesh.cells;
  return fields.rho.filter((_, i) => Math.abs(Math.hypot(centroid[3 * i], centroid[3 * i + 1]) - 0.425) < 0.125);
}

/** A shock of Mach 6 in a duct, with a faint zigzag behind it (Quirk 1994). */
export function planeShock(length) {
  const behind = { rho: (1.4 * 216) / 41, u: [175 / 36, 0], p: 251 / 6 };
  return {
    mesh: boxMesh({ min: [0, 0], max: [length, 6], cells: [length, 6] }),
    initial: {
      rho: `if(x < 10, ${behind.rho}, 1.4) * (1 + 1e-3 * (abs(x - 9.5) < 0.5) * sign(sin(pi * y)))`,
      u: [`if(x < 10, ${behind.u[0]}, 0)`, 0],
      p: `if(x < 10, ${behind.p}, 1)`,
    },
    boundaries: { xmin: { type: "state", ...behind }, xmax: "wall", ymin: "periodic" },
    time: { end: (length - 15) / 6 },
  };
}
