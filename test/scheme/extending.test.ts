// Each extension is one new file and one registry entry, made here in a copy of the source.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, inject, it } from "vitest";
import { readColumns } from "../case/support.ts";
import { largest } from "../support/flows.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const copy = (...names) => join(inject("folder"), "extended", ...names);

function extend(folder, name, text, [after, entry]) {
  writeFileSync(copy("src", folder, `${name}.ts`), text);
  const registry = readFileSync(copy("src", folder, "registry.ts"), "utf8");
  expect(registry).toContain(after);
  writeFileSync(
    copy("src", folder, "registry.ts"),
    `import { ${name} } from "./${name}.ts";\n${registry.replace(after, after + entry)}`,
  );
}

let poise = {};
beforeAll(async () => {
  cpSync(join(ROOT, "src"), copy("src"), { recursive: true });
  for (const name of ["node_modules", "wasm", "package.json"]) symlinkSync(join(ROOT, name), copy(name));
  extend(
    "scheme/boundaries",
    "belt",
    `import { ZERO } from "../../formula/scalar.ts";
    import { noSlip } from "./no-slip.ts";
    export const belt = { ...noSlip, keys: { speed: "number" }, create: ({ speed }) => noSlip.create({ u: [speed, ZERO, ZERO] }) };`,
    ["  wall,", "belt,"],
  );
  extend(
    "case/features",
    "growth",
    `import { f, vec } from "../../formula/notation.ts";
    import { TIME } from "../../formula/scope.ts";
    import { positive } from "../rules.ts";
    export const growth = {
      physics: { growth: positive },
      key: "physics.growth",
      isUsed: ({ physics }) => physics.growth !== undefined,
      source: ({ case: { physics: { growth: k } } }) => ({ rho, u, p, at }) => ({
        mass: f\`\${k} * \${rho}\`,
        momentum: vec\`\${k} * \${rho} * \${u}\`,
        energy: f\`\${k} * \${rho} * dot(\${u}, \${u}) / 2 - 5 * \${at(TIME)} * \${p}\`,
      }),
    };`,
    ["GAS_FEATURES: readonly Feature[] = [", "growth, "],
  );
  extend(
    "physics/fields",
    "entropy",
    `import { f } from "../../formula/notation.ts";
    export const entropy = { name: "s", label: "Entropy", kind: "number", value: ({ rho, p }) => f\`log(\${p} / \${rho}^1.4)\` };`,
    ["  gas: [", "entropy,"],
  );
  poise = await import(copy("src", "index.ts"));
}, 120_000);

const box = (shape, ...cells) => ({ box: { min: [0, 0], max: [1, 1], cells, shape } });
const METHODS = [
  { acoustics: "explicit" },
  { acoustics: "implicit" },
  { order: 3, acoustics: "explicit" },
  { order: 3, acoustics: "implicit" },
  { method: "dg", order: 3 },
];

describe("a new type of wall", () => {
  const couette = (belt, physics = { viscosity: 1, conductivity: 3 }) => ({
    mesh: box("quad", 3, 12),
    physics,
    initial: { rho: 1, p: 100, tracers: { dye: 1 } },
    boundaries: { ymin: "no-slip", ymax: { type: "belt", speed: 0.01, ...belt }, default: "periodic" },
    scheme: { acoustics: "implicit" },
    time: { end: 15, maxStep: 0.1 },
  });

  it("drives Couette flow, and holds a temperature like any wall", () => {
    const simulation = poise.createSimulation(couette({ T: 101 })).advance();
    expect(simulation.load("ymax").force[0]).toBeCloseTo(-0.01, 5);
    expect(largest(simulation.fields().T.map((T) => T - 101))).toBeLessThan(1e-3);
  });

  it("is refused what no wall takes, and without viscosity", () => {
    expect(() => poise.createSimulation(couette({ tracers: { dye: 1 } }))).toThrow(/tracers/);
    const inviscid = { ...couette({}, {}), boundaries: { default: { type: "belt", speed: 1 } } };
    expect(() => poise.createSimulation(inviscid)).toThrow(/belt has no meaning without physics.viscosity/);
  });
});

describe("a new source term", () => {
  // In uniform gas, dρ/dt = ρ/2 and dp/dt = -2tp at a constant velocity.
  it("heats cold gas too, to second order", () => {
    const initial = { rho: 1, u: [1, 0], p: 1e-8 };
    const cold = { mesh: box("quad", 8, 8), physics: { growth: 0.5 }, initial, boundaries: { default: "periodic" } };
    const { p } = poise
      .createSimulation({ ...cold, time: { end: 1 } })
      .advance()
      .fields();
    expect(Math.abs(p[0] / (1e-8 / Math.E) - 1)).toBeLessThan(0.005);
  });

  it.each(METHODS)("is applied at second order or better by %o, also on a moving background", (scheme) => {
    const stream = { rho: 1, u: [0.1, 0], p: 1 };
    const backgrounds = scheme.order && scheme.acoustics === "implicit" ? [undefined] : [undefined, stream];
    for (const background of backgrounds) {
      const [coarse, fine] = [0.02, 0.01].map((maxStep) => {
        const given = { mesh: box("quad", 4, 4), physics: { growth: 0.5, background }, initial: stream, scheme };
        const simulation = poise.createSimulation({
          ...given,
          boundaries: { default: "periodic" },
          time: { end: 1, maxStep },
        });
        const { rho, u, p } = simulation.advance().fields();
        return Math.hypot(rho[0] - Math.exp(0.5), u[0] - 0.1, p[0] - Math.exp(-1));
      });
      expect(coarse).toBeLessThan(1e-4);
      expect(fine).toBeLessThan(coarse / 3.5);
    }
  });

  it.each([
    { balance: "isothermal" },
    { balance: "isothermal", order: 3 },
    { balance: "isothermal", method: "dg", order: 3 },
  ])("is not taken for gravity by %o", (scheme) => {
    const given = {
      mesh: box("quad", 4, 4),
      physics: { growth: 0.5, potential: "y" },
      initial: { rho: "exp(-y)", p: "exp(-y)" },
    };
    const simulation = poise.createSimulation({
      ...given,
      scheme: { ...scheme, acoustics: "explicit" },
      time: { end: 0.2 },
    });
    const { mass } = simulation.totals();
    expect(simulation.advance().totals().mass / mass).toBeCloseTo(Math.exp(0.1), 4);
  });
});

it.each(METHODS.slice(0, 3).concat(METHODS[4]))(
  "a new field reaches results, probes, exact and the viewer with %o",
  async (scheme) => {
    const [out, s] = [copy(JSON.stringify(scheme).replace(/\W/g, "")), Math.log(3 / 2 ** 1.4)];
    const given = { mesh: box("quad", 4, 4), initial: { rho: 2, p: 3 }, scheme, time: { steps: 2 } };
    const { errors } = await poise.runCase(
      { ...given, exact: { s: s + 1 }, output: { probes: { middle: [0.4, 0.4] } } },
      { out },
    );
    const { mesh, frame } = poise.readResult(out);
    const { recipesFor } = await import(copy("src/picture/open/quantities.ts"));
    expect(errors.s.max).toBeCloseTo(1, 12);
    expect(frame(1).get("s").values[0]).toBeCloseTo(s, 12);
    expect(Object.entries(readColumns(join(out, "probes.csv"))).find(([name]) => /\bs$/.test(name))[1][0]).toBeCloseTo(
      s,
      12,
    );
    expect(recipesFor(frame(1), mesh).find(({ name }) => name === "s").label).toBe("Entropy");
  },
);
