// The manual's table of combinations, made by offering each to the code that refuses it. `npx vitest run -u` rewrites it.
import { expect, test } from "vitest";
import { asLoaded } from "../../src/case/inputs.ts";
import { prepareCase } from "../../src/case/prepare.ts";
import { haloDepth } from "../../src/case/ranks.ts";
import { f } from "../../src/index.ts";

const box = (shape, dimension) => ({
  mesh: {
    box: { min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells: Array(dimension).fill(2), shape },
  },
});
const gas = (physics, initial) => ({ physics, initial: { rho: 1, p: 1, ...initial } });
const water = (physics) => ({ physics: { model: "shallow-water", ...physics }, initial: { h: 1 } });
const advection = {
  name: "advection",
  fields: { q: "number" },
  conserved: ({ q }) => ({ mass: q }),
  primitive: ({ mass }) => ({ q: mass }),
  flux: ({ q }, [x]) => ({ mass: f`${x} * ${q}` }),
  speeds: (_, [x]) => [x, x],
};

const PHYSICS = {
  "A gas with gravity": gas({ potential: "x" }),
  "Any equation of state": gas({ eos: { type: "stiffened", gamma: 2, pInf: 1 } }),
  "A background at rest": gas({ background: { rho: 1, p: 1 } }),
  "A moving background": gas({ background: { rho: 1, u: [1, 0, 0], p: 1 } }),
  Viscosity: gas({ viscosity: 1 }),
  Conduction: gas({ conductivity: 1 }),
  Friction: gas({ friction: 1 }),
  Rotation: gas({ rotation: 1 }),
  Tracers: gas({}, { tracers: { dye: 1 } }),
  Radiation: gas({ radiation: { opacity: 1, c: 100, a: 1 } }),
  "Shallow water": water({}),
  "Manning friction": water({ manning: 0.02 }),
  Sediment: water({ sediment: { type: "grass", coefficient: 0.01 } }),
  "Your own law": { physics: { model: advection }, initial: { q: 1 } },
};
const METHODS = {
  "Orders 1, 2": { scheme: { acoustics: "explicit" } },
  "Orders 1, 2, implicit": { scheme: { acoustics: "implicit" } },
  "Two-step": { scheme: { order: 1, flux: "two-step" } },
  "Order 3": { scheme: { order: 3, acoustics: "explicit" } },
  "Order 3, implicit": { scheme: { order: 3, acoustics: "implicit" } },
  "Order 5": { scheme: { order: 5 } },
  DG: { scheme: { method: "dg", order: 3 } },
};
const SHAPES = {
  Segments: box("line", 1),
  Triangles: box("tri", 2),
  Quadrilaterals: box("quad", 2),
  Tetrahedra: box("tet", 3),
  Pyramids: box("pyramid", 3),
  Prisms: box("prism", 3),
  Hexahedra: box("hex", 3),
};
const MPI = { MPI: { isParallel: true } };

function verdict(row, column) {
  const { isParallel, ...given } = { ...box("quad", 2), ...gas({}), time: { end: 1 }, ...row, ...column };
  try {
    if (isParallel) haloDepth(asLoaded(given).case);
    prepareCase(given);
    return "yes";
  } catch (error) {
    // Anything else would be a mistake in the cases above.
    if (!/not supported|is of first order only|shallow water needs/.test(error.message)) throw error;
    return "no";
  }
}

test("the manual's table of combinations is what the code accepts", async () => {
  const others = { "3D cells": SHAPES.Hexahedra, ...MPI };
  const line = (cells) => `| ${cells.join(" | ")} |`;
  const rows = (parts, columns, blanks = []) =>
    Object.entries(parts).map(([name, row]) =>
      line([name, ...Object.values(columns).map((column) => verdict(row, column)), ...blanks]),
    );
  const heads = ["", ...Object.keys({ ...METHODS, ...others })];
  await expect(`# Combinations

This table says which physics works with which method, cell shape and MPI. A case works if every pair of its choices has a
"yes". Any other is refused by name before it runs, and is never run as something else. The table is generated from the code
that does the refusing.

${[line(heads), `|${"---|".repeat(heads.length)}`, ...rows(PHYSICS, { ...METHODS, ...others }), ...rows({ ...SHAPES, ...MPI }, METHODS, ["", ""])].join("\n")}

Threads, restart, \`poise compare\` and \`poise view\` work with everything. [Choosing a method](../guides/choosing.md) says which
fluxes and balances each method takes.
`).toMatchFileSnapshot("../../docs/reference/combinations.md");
});
