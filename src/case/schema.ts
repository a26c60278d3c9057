import { SHAPES } from "../mesh/shapes.ts";
import { FLUXES } from "../physics/fluxes/registry.ts";
import { BALANCES } from "../scheme/balances/registry.ts";
import type { Kind, Kinds } from "../scheme/boundaries/boundary.ts";
import { LIMITERS } from "../scheme/limiters/registry.ts";
import { SetupError } from "../simulation/errors.ts";
import type { ResolvedCase } from "./case.ts";
import { missingRule } from "./files.ts";
import { constantsOf } from "./formulas.ts";
import { METHODS } from "./methods/registry.ts";
import type { Vocabulary } from "./models/model-type.ts";
import { MODELS, modelOf } from "./models/registry.ts";
import {
  about,
  byDefault,
  choice,
  components,
  either,
  flag,
  formula,
  has,
  isMapping,
  list,
  mapValues,
  named,
  number,
  orObject,
  positive,
  type Rule,
  type Rules,
  refined,
  required,
  section,
  shorthand,
  text,
  typed,
} from "./rules.ts";

const MAX_NAMES = 10_000;
const MAX_NAMED_FIELDS = 32;
const MAX_STATES = 100_000;
const MAX_LINE_POINTS = 100_000;

const count = (least: number, most: number): Rule =>
  number(`a whole number from ${least} to ${most}`, (n) => Number.isInteger(n) && n >= least && n <= most);
const point = components(number());
const orArray = (rule: Rule): Rule => orObject((value) => value instanceof Float64Array, rule);

const box = section({
  min: required(point),
  max: required(point),
  cells: required(about("Blocks along each axis", point)),
  shape: choice("shape", Object.keys(SHAPES)),
  jitter: about("Moves interior points by up to this fraction of the spacing", number()),
});

const mesh = refined(
  section({
    file: about("A Gmsh mesh, or CAD: .step .iges .brep .stl .geo", text),
    size: about("The largest cell size for CAD, in metres", positive),
    scale: about("Multiplies the coordinates of a file", positive),
    quads: about("Quadrilaterals for 2D CAD", flag),
    box: about("A box with the sides xmin, xmax, ymin ...", box),
  }),
  (given, path) => {
    if (!given.file && !given.box) throw new SetupError(path, "give a file or a box");
    const stray = Object.keys(given).find((key) => key !== "box");
    if (given.box && stray) throw new SetupError([...path, stray], "it does not go with a box; remove one of the two");
    return given;
  },
);

const column = section({ name: required(text), scale: byDefault(1, number()), offset: byDefault(0, number()) });

const table = section({
  file: required(about("A CSV file with a header", text)),
  along: about("The column that is the functions' argument; by default the first", text),
  columns: about(
    "Short names for the columns to use",
    named(
      shorthand(text, (name) => ({ name }), column),
      MAX_NAMES,
    ),
  ),
  decimal: about("The decimal mark, where the file leaves it in doubt", choice("decimal mark", ["point", "comma"])),
  missing: missingRule,
  hydrostatic: about(
    "Integrates rho, p and potential to balance",
    section({
      from: required(choice("column", ["rho", "T"])),
      gravity: required(about("The pull towards lower coordinates: a formula of the columns", formula)),
      p: about("The pressure at one end; by default the table's own", positive),
      at: byDefault("bottom", choice("end", ["bottom", "top"])),
    }),
  ),
});

const SCHEME: Rules = {
  acoustics: byDefault("auto", choice("acoustics", ["auto", "explicit", "implicit"])),
  order: byDefault(
    2,
    choice("order", [...new Set(METHODS.flatMap(({ orders }) => orders))].sort(), [3, 4, 5, 6, 7, 8]),
  ),
  limiter: byDefault("auto", choice("limiter", Object.keys(LIMITERS))),
  balance: byDefault("auto", choice("balance", ["auto", ...Object.keys(BALANCES)])),
  polytropicIndex: about("nu in p ~ rho^nu; by default fitted to the initial state", positive),
  flux: byDefault("all-regime", choice("flux", Object.keys(FLUXES))),
  dualEnergy: about("On by default: cold gas takes its pressure from its entropy, except in shocks", flag),
  lowMachCorrection: about("On by default where the flux has it", flag),
  method: byDefault("finite-volume", choice("method", [...new Set(METHODS.map(({ name }) => name))])),
};

const time = section({
  end: number("a number that is not negative", (value) => value >= 0),
  steps: about("Stops after this many steps", count(0, 1e15)),
  cfl: byDefault(0.5, positive),
  maxStep: about("The longest step", positive),
  steady: about("Stops once the relative rate of change, in 1/time, is below this", positive),
});

const numberedProbes = refined(list(point, 0, MAX_NAMES), (points) =>
  Object.fromEntries(points.map((position, i) => [`probe${i + 1}`, position])),
);
const line = section({ from: required(point), to: required(point), points: byDefault(100, count(2, MAX_LINE_POINTS)) });
const boundaryNames = shorthand(text, (only) => [only], list(text, 0, MAX_NAMES));

const output = section({
  every: about("Simulated time between written states", positive),
  checkpointEvery: about("Simulated time between checkpoints", positive),
  probes: about("Points to record at every step", either(Array.isArray, numberedProbes, named(point, MAX_NAMES))),
  lines: about("Lines to sample with every written state", named(line, 100)),
  forces: about(
    "Boundaries whose force and mass flow to record, or true for all",
    either((value) => typeof value === "boolean", flag, boundaryNames),
  ),
});

const define = named(formula, MAX_NAMES);

const model = byDefault("euler", orObject(has("fields"), choice("model", Object.keys(MODELS))));

const BY_KIND: Readonly<Record<Kind, Rule>> = {
  positive: formula,
  "not negative": formula,
  number: formula,
  vector: components(formula),
  named: named(formula, MAX_NAMED_FIELDS),
};
const rulesFor = (kinds: Kinds): Rules => mapValues(kinds, (kind) => BY_KIND[kind]);

/** The keys of all models together. */
const EVERY_KEY: Vocabulary = Object.values<Vocabulary>(MODELS).reduce(
  (all, { physics, initial, exact, boundaries }) => ({
    physics: { ...physics, ...all.physics },
    initial: { ...all.initial, ...initial },
    exact: { ...all.exact, ...exact },
    boundaries: { ...all.boundaries, ...mapValues(boundaries, (keys, type) => ({ ...all.boundaries[type], ...keys })) },
  }),
);

function conditionRule(boundaries: Vocabulary["boundaries"]): Rule {
  const keys = { ...mapValues(boundaries, rulesFor), periodic: { with: about("The other side", text) } };
  return typed(
    choice("boundary type", Object.keys(keys), Object.keys(EVERY_KEY.boundaries)),
    mapValues(keys, (own) => ({ ...own, where: about("Picks faces by position", formula) })),
  );
}

/** A key that only another model has is refused as not supported. */
function caseRule({ physics, scheme, initial, exact, boundaries }: Vocabulary): Rule {
  const fields = { from: about("An earlier result, on any mesh", text), ...mapValues(rulesFor(initial), orArray) };
  const conditions = named(conditionRule(boundaries), MAX_NAMES);
  return section({
    $schema: text,
    mesh: required(orObject(has("faces"), mesh)),
    define: byDefault({}, about("Named numbers and formulas, in any order", define)),
    tables: byDefault({}, about("CSV profiles. Column c of table air is the function air_c", named(table, 100))),
    physics: byDefault({}, section({ model, ...physics }, Object.keys(EVERY_KEY.physics))),
    initial: required(
      about(
        "A field left out takes the background; u defaults to zero",
        section(fields, Object.keys(EVERY_KEY.initial)),
      ),
    ),
    boundaries: byDefault({ default: "wall" }, about("By name; default is for the others", conditions)),
    scheme: byDefault({}, section({ ...SCHEME, ...scheme })),
    time: required(time),
    output: byDefault({}, output),
    exact: about("Errors are reported against it", section(rulesFor(exact), Object.keys(EVERY_KEY.exact))),
  });
}

/** Checks all that can be checked without the mesh, and fills in the defaults. */
export function resolveCase(given: unknown): ResolvedCase {
  // Any number may be a formula of the definitions, and the other keys depend on the model, so those come first.
  const head = isMapping(given) ? given : {};
  const definitions = define.read(head.define ?? {}, ["define"], Number);
  const { calculate } = constantsOf(definitions, isMapping(head.tables) ? Object.keys(head.tables) : []);
  const chosen = (isMapping(head.physics) ? head.physics.model : undefined) ?? model.fallback;
  const vocabulary = modelOf(model.read(chosen, ["physics", "model"], calculate) as string);
  const resolved = caseRule(vocabulary).read(given, [], calculate) as ResolvedCase;

  const { end = Infinity, steps = Infinity } = resolved.time;
  if (end === Infinity && steps === Infinity) throw new SetupError(["time"], "give end or steps");
  const { every } = resolved.output;
  if (every && end < Infinity && Math.min(end / every, steps) > MAX_STATES) {
    throw new SetupError(["output", "every"], `it would write more than ${MAX_STATES} states; make it longer`);
  }
  return resolved;
}

/** The JSON Schema of a case file, for editors. */
export function caseSchema(): object {
  return { $schema: "http://json-schema.org/draft-07/schema#", title: "A Poise case", ...caseRule(EVERY_KEY).json };
}
