// Small cases that between them use every kind of stored state. Releases have written checkpoints from them, so an
// entry may be added but never changed.
const box = (shape, ...cells) => ({
  box: { min: cells.map(() => 0), max: cells.map(() => 1), cells, shape, jitter: 0.2 },
});
const bump = "exp(-10 * ((x - 0.4)^2 + (y - 0.5)^2))";
const layer = { rho: "exp(-y)", p: "exp(-y)" };
const [explicit, implicit] = [{ acoustics: "explicit" }, { acoustics: "implicit" }];
const swirl = ["0.1 * sin(pi * x) * cos(pi * y)", "-0.1 * cos(pi * x) * sin(pi * y)"];
const pulse = { mesh: box("tri", 4, 3), initial: { rho: 1, p: `1 + 0.2 * ${bump}` }, scheme: explicit };

/** That of the stored result folder, which the stored comparison sets beside its first-order run. */
export const RESULT_CASE = {
  ...pulse,
  time: { end: 0.1 },
  output: { every: 0.05, probes: [[0.5, 0.5]], lines: { across: { from: [0, 0], to: [1, 1], points: 3 } } },
};

/** Takes the library. A checkpoint of a case with `ranks` was written by that many. */
export function storedCases({ f, idealGas, equationOfState }) {
  const burgers = {
    name: "Burgers' equation",
    fields: { q: "number" },
    conserved: ({ q }) => ({ mass: q }),
    primitive: ({ mass }) => ({ q: mass }),
    flux: ({ q }, [x]) => ({ mass: f`${x} * ${q}^2 / 2` }),
    speeds: ({ q }, [x]) => [f`${x} * ${q}`, f`${x} * ${q}`],
  };
  const bubble = {
    mesh: box("tri", 4, 4),
    physics: { potential: "y", background: layer },
    initial: { drho: `-0.05 * ${bump}`, u: swirl },
    scheme: implicit,
  };
  const ownGas = equationOfState({ p: ({ rho, e }) => f`0.4 * ${rho} * ${e} + 0.1 * ${rho}^2` });
  return {
    explicit: {
      mesh: box("tet", 2, 2, 1),
      physics: { potential: "y" },
      initial: { p: `exp(-y) + 0.1 * ${bump}`, T: 1 },
      boundaries: { xmax: { type: "farfield", ...layer }, default: "wall" },
      scheme: explicit,
      output: { probes: { middle: [0.5, 0.5, 0.5] }, forces: true },
    },
    implicit: bubble,
    "two-step": { ...bubble, scheme: { ...implicit, order: 1, flux: "two-step" } },
    "cweno-explicit": { ...pulse, scheme: { ...explicit, order: 3 } },
    "cweno-implicit": { ...bubble, scheme: { ...implicit, order: 3 } },
    dg: { ...bubble, mesh: box("quad", 3, 3), scheme: { method: "dg", order: 3 } },
    "water-with-sediment": {
      mesh: box("tri", 4, 3),
      physics: {
        model: "shallow-water",
        bed: "0.2 * x",
        manning: 0.02,
        sediment: { type: "grass", coefficient: 0.01 },
      },
      initial: { surface: "if(x < 0.5, 0.6, 0.4)", tracers: { dye: "x" } },
      scheme: explicit,
      output: { probes: { middle: [0.5, 0.5] } },
    },
    radiation: {
      ...pulse,
      physics: { radiation: { opacity: "1 + 10 * x", c: 100, a: 1 } },
      boundaries: { xmin: { type: "wall", Tr: 1.5 }, default: "wall" },
      output: { probes: { middle: [0.5, 0.5] } },
    },
    "own-law": {
      mesh: box("tri", 4, 3),
      physics: { model: burgers },
      initial: { q: bump },
      boundaries: { default: "periodic" },
    },
    mpi: { ...bubble, ranks: 2 },
    "diffusion-and-tracers": {
      mesh: box("quad", 5, 4),
      physics: { viscosity: "0.5 * sqrt(T)", conductivity: 2, rotation: 1, friction: 0.5 },
      initial: { rho: 1, u: swirl, p: `10 + ${bump}`, tracers: { dye: "x < y" } },
      boundaries: { ymin: { type: "no-slip", T: 10 }, default: "wall" },
      scheme: implicit,
      output: { probes: { middle: [0.5, 0.5] } },
    },
    "moving-background": {
      mesh: box("quad", 5, 4),
      physics: { background: { rho: "1 + 0.2 * sin(2 * pi * (x - t))", u: [1, 0], p: 1 } },
      initial: { dp: `0.1 * ${bump}` },
      boundaries: { default: "periodic" },
      scheme: explicit,
    },
    "stiffened-gas": { ...pulse, physics: { eos: { type: "stiffened", gamma: 2, pInf: 3 } } },
    "radiating-gas": { ...pulse, physics: { eos: { type: "radiation" } } },
    "barotropic-gas": {
      ...pulse,
      physics: { eos: { type: "barotropic" } },
      initial: { rho: `1 + 0.2 * ${bump}` },
      boundaries: { xmax: { type: "state", rho: 1 }, default: "wall" },
    },
    "gas-of-formulas": { ...pulse, physics: { eos: { type: "formula", p: "rho * T", e: "T + T^2" } } },
    "gas-of-a-program": { ...pulse, physics: { eos: ownGas } },
    "ideal-gas-of-a-program": { ...pulse, physics: { eos: idealGas({ gamma: 1.3 }) } },
  };
}
