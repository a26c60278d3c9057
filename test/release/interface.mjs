import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** Every key and every choice in a JSON Schema, by its path. A mapping with a `type` is known by that. */
function keysOf(schema, path) {
  if (typeof schema !== "object") return [];
  const { properties = {}, additionalProperties, items, anyOf = [], oneOf = [], allOf = [] } = schema;
  const own = properties.type?.const ? `${path}[${properties.type.const}]` : path;
  return [
    ...(schema.enum ?? []).map((choice) => `${own} = ${choice}`),
    ...("default" in schema ? [`${own} has a default`] : []),
    ...Object.entries(properties).flatMap(([key, part]) => [`${own}.${key}`, ...keysOf(part, `${own}.${key}`)]),
    ...keysOf(additionalProperties, `${own}.*`),
    ...[items, ...anyOf, ...oneOf, ...allOf].flatMap((part) => keysOf(part, own)),
  ];
}

function flagsOf(root) {
  const help = (...words) =>
    execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...words, "--help"], { encoding: "utf8" });
  const commands = Array.from(help().matchAll(/^ {2}(?!help)([a-z]+) /gm), ([, name]) => name);
  const flags = (text) => Array.from(text.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)).flatMap((found) => found.slice(1));
  return commands.flatMap((name) => [
    `poise ${name}`,
    ...flags(help(name)).flatMap((flag) => (flag ? `poise ${name} ${flag}` : [])),
  ]);
}

function membersOf(poise) {
  const simulation = poise.createSimulation({
    mesh: { box: { min: [0], max: [1], cells: [4] } },
    initial: { rho: 1, p: 1 },
    time: { end: 1 },
  });
  const names = (object) => Object.getOwnPropertyNames(object).filter((name) => name !== "constructor");
  return Object.entries({
    Simulation: [...names(simulation), ...names(Object.getPrototypeOf(simulation))],
    "Simulation.tally": names(simulation.tally),
    Sampler: names(poise.Sampler.prototype),
    EquationOfState: names(poise.idealGas()),
  }).flatMap(([owner, members]) => members.map((name) => `${owner}.${name}`));
}

/** A line for each export, member, case key and flag of the library `poise`, which was built in the folder `root`. */
export function describeInterface(poise, root) {
  const declared = readFileSync(join(root, "dist/index.d.ts"), "utf8").matchAll(/export (?:type )?\{([^}]*)\}/g);
  const exported = Array.from(declared, ([, list]) =>
    list.split(",").flatMap((entry) => entry.match(/\w+(?=\s*$)/) ?? []),
  );
  const lines = [
    ...exported.flat().map((name) => `export ${name in poise ? "" : "type "}${name}`),
    ...membersOf(poise),
    ...keysOf(poise.caseSchema(), "case"),
    ...flagsOf(root),
  ];
  return [...new Set(lines)].sort();
}
