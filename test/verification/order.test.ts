import { describe, expect, it } from "vitest";
import { Scope } from "../../src/formula/scope.ts";
import { BOTH, run, simplices, unitBox } from "../support/flows.ts";
import { hasGmsh } from "../support/optional.ts";

const MESHES = {
  triangles: { levels: [32, 64], mesh: (n) => simplices(1 / n, [1, 1]) },
  "jittered quadrilaterals": { levels: [32, 64], mesh: (n) => unitBox([n, n], { jitter: 0.25 }) },
  tetrahedra: { levels: [12, 24], mesh: (n) => simplices(1 / n, [1, 1, 0.375]) },
};

const C = Math.sqrt(1.4);
const given = (exact) => ({ exact, boundaries: { default: { type: "state", ...exact } } });
const vortex = (mach) => ({
  define: {
    X: "(x - 0.4 - t) / 0.15",
    Y: "(y - 0.45 - t / 2) / 0.15",
    E: "exp((1 - X^2 - Y^2) / 2)",
    T: `1 - 0.2 * ${mach ** 2} * E^2`,
  },
  ...given({ rho: "T^2.5", u: ["1 - Y * E", "0.5 + X * E", 0], p: `T^3.5 / ${1.4 * mach ** 2}` }),
  end: 0.2,
});

// Exact solutions, and the fields whose errors are not drowned by those of the model.
const FLOWS = {
  "a Taylor-Green cell at Mach 0.001": {
    exact: {
      rho: 1,
      u: ["sin(pi * x) * cos(pi * y)", "-cos(pi * x) * sin(pi * y)", 0],
      p: "1e6 / 1.4 + (cos(2 * pi * x) + cos(2 * pi * y)) / 4",
    },
    end: 0.5,
    acoustics: ["implicit"],
    fields: ["u"],
  },
  "a standing sound wave": {
    define: {
      w: Math.SQRT2 * Math.PI * C,
      wave: "1e-6 * cos(pi * x) * cos(pi * y) * cos(w * t)",
      swing: "1e-6 * pi / w * sin(w * t)",
    },
    exact: {
      rho: "1 + wave / 1.4",
      u: ["swing * sin(pi * x) * cos(pi * y)", "swing * cos(pi * x) * sin(pi * y)", 0],
      p: "1 + wave",
    },
    end: 0.5,
    maxStep: (n) => 0.5 / (n * C),
    fields: ["p"],
    explicitFields: ["p", "u"],
  },
  "a wave carried against gravity": {
    define: { s: "x + y - 2 * t" },
    physics: { potential: "x + y" },
    ...given({ rho: "1 + 0.2 * sin(pi * s)", u: [1, 1, 0], p: "4.5 - s + 0.2 * cos(pi * s) / pi" }),
    end: 0.1,
    fields: ["rho"],
  },
  "a vortex carried at Mach 0.3": { ...vortex(0.3), fields: ["u"] },
  "a vortex carried at Mach 0.001": { ...vortex(1e-3), acoustics: ["implicit"], fields: ["u"] },
};

describe.skipIf(!hasGmsh()).each(Object.entries(MESHES))("second order on %s", (_, { levels, mesh }) => {
  const rows = Object.entries(FLOWS).flatMap(([name, flow]) =>
    (flow.acoustics ?? BOTH).map((acoustics) => [name, acoustics]),
  );

  it.each(rows)("for %s, %s, with the default limiter", (name, acoustics) => {
    const { end, maxStep, fields, explicitFields = fields, acoustics: _all, ...description } = FLOWS[name];
    const [coarse, fine] = levels.map((n) => {
      const time = maxStep ? { end, maxStep: maxStep(n) } : { end };
      const { simulation } = run({
        ...description,
        mesh: mesh(n),
        initial: description.exact,
        scheme: { acoustics },
        time,
      });
      const scope = new Scope(description.define);
      const compile = (formula) => (Array.isArray(formula) ? formula.map(compile) : scope.compile(formula));
      const errors = simulation.errors(
        Object.fromEntries(Object.entries(description.exact).map(([key, formula]) => [key, compile(formula)])),
      );
      return { errors, width: simulation.mesh.cells.count ** (-1 / simulation.mesh.dimension) };
    });
    for (const field of acoustics === "explicit" ? explicitFields : fields) {
      const order = Math.log(coarse.errors[field].l1 / fine.errors[field].l1) / Math.log(coarse.width / fine.width);
      expect(order, field).toBeGreaterThan(1.8);
    }
  });
});
