// The stability survey: no mode may grow about a uniform stream or a resting atmosphere, whatever the boundaries.
import { describe } from "vitest";
import { simplices, unitBox } from "../test/support/flows.ts";
import { gmshMesh } from "../test/support/meshes.ts";
import { hasGmsh } from "../test/support/optional.ts";
import { atMost, figure, once } from "./support/figure.ts";
import { fastestMode } from "./support/growth.ts";

/** Per step. A neutral mode, such as an eddy in gas at rest, scatters by less than this. */
const TOLERANCE = 5e-5;
const MACHS = [1e-4, 0.01, 0.3, 0.9, 2];

const jittered = (shape, ...cells) => once(() => unitBox(cells, { shape, jitter: 0.2 }));
const PLANE = {
  segments: jittered("line", 16),
  quadrilaterals: jittered("quad", 8, 8),
  triangles: jittered("tri", 6, 6),
};
const MESHES = {
  ...PLANE,
  hexahedra: jittered("hex", 4, 4, 4),
  tetrahedra: jittered("tet", 3, 3, 3),
  pyramids: jittered("pyramid", 3, 3, 3),
  prisms: jittered("prism", 4, 4, 4),
  ...(hasGmsh() && {
    "Gmsh's tetrahedra": () => simplices(0.4, [1, 1, 1]),
    "Gmsh's prisms": once(() =>
      gmshMesh(
        `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMin = 0.27; Mesh.MeshSizeMax = 0.27;
        Extrude {0, 0, 1} {Surface{1}; Layers{4}; Recombine;}`,
        3,
      ),
    ),
  }),
};

const alongX = (mach, dimension) => [mach, 0, 0].slice(0, dimension);
const oblique = (mach, dimension) => [[1], [0.96, 0.28], [6 / 7, 3 / 7, 2 / 7]][dimension - 1].map((x) => x * mach);
const gas = (u) => ({ rho: 1.4, u, p: 1 });
const water = (u) => ({ h: 1, u });
const WATER = { model: "shallow-water", g: 1 };

/** A stream across a box that has one kind of boundary all round. */
const surrounded =
  (type, fluid = gas) =>
  (mach, dimension) => {
    const initial = fluid(oblique(mach, dimension));
    const given = { outflow: { p: 1 }, extrapolate: {}, wall: {} }[type] ?? initial;
    return { physics: fluid === water ? WATER : {}, initial, boundaries: { default: { type, ...given } } };
  };

/** A stream along x. `ends` gives the inlet and the outlet. */
const duct =
  (ends, sides, { fluid = gas, physics = {} } = {}) =>
  (mach, dimension) => {
    const initial = fluid(alongX(mach, dimension));
    const [inlet, outlet] = ends(initial, mach);
    const walls = sides === "no-slip" ? { type: sides, u: initial.u } : sides;
    const boundaries = { inlet: { ...inlet, where: "x < 1e-9" }, outlet: { ...outlet, where: "x > 1 - 1e-9" } };
    return { physics, initial, boundaries: { ...boundaries, ...(dimension > 1 && { default: walls }) } };
  };
const OUTFLOW = { type: "outflow", p: 1 };
const velocity = (thermal) => (stream, mach) => [
  { type: "inflow", u: stream.u, ...thermal, ...(mach > 1 && { p: 1 }) },
  OUTFLOW,
];
const reservoir = (_, mach, T = 1 + mach ** 2 / 5) => [
  { type: "inflow", totalPressure: T ** 3.5, totalTemperature: T / 1.4, ...(mach > 1 && { mach }) },
  OUTFLOW,
];
const river = (_, q) => [
  { type: "discharge", q, ...(q > 1 && { h: 1 }) },
  { type: "level", h: 1 },
];

/** An atmosphere under a lid, or with that boundary all round. `variant` says which. */
const atmosphere = (type) => (variant, dimension) => {
  const up = dimension > 1 ? "y" : "x";
  const layers = variant.includes("isothermal")
    ? { rho: `exp(-${up})`, p: `exp(-${up})` }
    : { rho: `(1 - ${up} / 3.5)^2.5`, p: `(1 - ${up} / 3.5)^3.5` };
  const given = { state: layers, farfield: layers, outflow: { p: layers.p } }[type];
  const hasBackground = !variant.includes("no background");
  return {
    physics: { potential: up, ...(hasBackground && { background: layers }) },
    initial: layers,
    scheme: hasBackground ? {} : { balance: "isothermal" },
    boundaries: variant.includes("lid")
      ? { lid: { type, ...given, where: `${up} > 1 - 1e-9` }, default: "wall" }
      : { default: { type, ...given } },
  };
};
const ATMOSPHERES = ["isothermal, lid", "neutral, lid", "isothermal, all round", "neutral, all round"];

const FAMILIES = [
  ["Gas at rest between walls", surrounded("wall"), [0]],
  ["Gas at rest, `outflow` all round", surrounded("outflow"), [0]],
  ["Gas at rest, `farfield` all round", surrounded("farfield"), [0]],
  ["Gas at rest, `state` all round", surrounded("state"), [0]],
  ["A stream, `farfield` all round", surrounded("farfield"), MACHS],
  ["A stream, `state` all round", surrounded("state"), MACHS],
  ["`inflow` with u and rho, `outflow` and `wall`", duct(velocity({ rho: 1.4 }), "wall"), MACHS],
  [
    "`inflow` with u and T, `outflow` and `no-slip`",
    duct(velocity({ T: 1 / 1.4 }), "no-slip", { physics: { viscosity: 1e-7 } }),
    MACHS,
  ],
  ["A reservoir, `outflow` and `symmetry`", duct(reservoir, "symmetry"), MACHS],
  [
    "A supersonic stream from `state` into `extrapolate`",
    duct((stream) => [{ type: "state", ...stream }, { type: "extrapolate" }], "wall"),
    [2],
  ],
  ...["wall", "state", "farfield", "outflow", "extrapolate"].map((type) => [
    `An atmosphere and \`${type}\``,
    atmosphere(type),
    type === "extrapolate" ? [...ATMOSPHERES, "isothermal, no background, lid"] : ATMOSPHERES,
  ]),
  ["Shallow water, `farfield` all round", surrounded("farfield", water), [0, ...MACHS], PLANE],
  ["Shallow water, `state` all round", surrounded("state", water), [0, ...MACHS], PLANE],
  ["Shallow water, `discharge` and `level`", duct(river, "wall", { fluid: water, physics: WATER }), MACHS, PLANE],
];

/** `variant` is a Mach number, or names an atmosphere. */
function growth(flow, mesh, variant, acoustics, limiter, seed = 1) {
  const description = flow(variant, mesh.dimension);
  const [isImplicit, moves] = [acoustics === "implicit", variant > 0];
  // At rest nothing limits an implicit step, so it lasts one or a thousand sound crossings.
  const time = isImplicit && !moves ? { maxStep: seed % 2 ? 1 : 1000 } : {};
  const least = isImplicit ? 1200 : 2000;
  return fastestMode(
    { mesh, ...description, scheme: { ...description.scheme, acoustics, limiter }, time },
    { speed: isImplicit && moves ? variant : 1, least, most: 8 * least, tolerance: TOLERANCE, seed },
  ).rate;
}

/**
 * The worst of every mesh with both acoustics. The variants take turns, two at a time: one with the default limiter,
 * and one with none, which is how a small disturbance fares on top of a smooth flow.
 */
function survey(flow, variants, meshes) {
  let [worst, turn] = [-Infinity, 0];
  for (const [name, mesh] of Object.entries(meshes)) {
    for (const acoustics of ["explicit", "implicit"]) {
      for (const limiter of ["auto", "none"]) {
        const variant = variants[turn % variants.length];
        const rate = growth(flow, mesh(), variant, acoustics, limiter, 1 + Math.floor(turn / 3));
        if (!(rate <= TOLERANCE))
          console.log(`A mode grows at ${rate}: ${[name, variant, acoustics, limiter].join(", ")}`);
        [worst, turn] = [Math.max(worst, rate), turn + 1];
      }
    }
    // Or four variants would each keep to one method.
    if (variants.length % 2 === 0) turn++;
  }
  return worst;
}

describe("Stability: the growth per step of the fastest mode", () => {
  const needs = atMost(TOLERANCE);
  for (const [what, flow, variants, meshes = MESHES] of FAMILIES) {
    figure({ what, mesh: meshes === PLANE ? "1D and 2D shapes" : "every shape", needs }, () =>
      survey(flow, variants, meshes),
    );
  }

  // Nothing holds the level of the incoming wave here. docs/methods/scheme.md lists it under Limits.
  for (const [what, fluid, meshes] of [
    ["Gas without gravity", gas, MESHES],
    ["Shallow water", water, PLANE],
  ]) {
    const mesh = meshes === PLANE ? "1D and 2D shapes" : "every shape";
    figure({ what: `${what}, \`extrapolate\` all round`, mesh, needs, short: atMost(0.02) }, () =>
      survey(surrounded("extrapolate", fluid), [0, ...MACHS], meshes),
    );
  }

  for (const [what, flow, name, variant, acoustics] of [
    ["Gas at rest, `farfield`", surrounded("farfield"), "prisms", 0, "explicit"],
    ["Gas at rest, `outflow`", surrounded("outflow"), "Gmsh's tetrahedra", 0, "implicit"],
    ["`inflow` at Mach 0.9", duct(velocity({ rho: 1.4 }), "wall"), "triangles", 0.9, "explicit"],
    ["A reservoir at Mach 0.1", duct(reservoir, "wall"), "tetrahedra", 0.1, "implicit"],
    ["An atmosphere under `extrapolate`", atmosphere("extrapolate"), "quadrilaterals", ATMOSPHERES[0], "implicit"],
  ]) {
    figure({ what: `${what}, ${acoustics}, no limiter`, mesh: name, needs, quick: true, skip: !MESHES[name] }, () =>
      growth(flow, MESHES[name](), variant, acoustics, "none"),
    );
  }
});
