import { expect, it } from "vitest";
import { createSimulation } from "../../src/index.ts";
import { unitBox } from "../support/flows.ts";

function warningsOf(given) {
  const notes = [];
  const simulation = createSimulation(given, { onNote: (note) => notes.push(note) });
  try {
    simulation.advance();
  } catch (error) {
    notes.push(`by step ${simulation.steps}, ${error.message}`);
  }
  return notes.filter((note) => note.startsWith("by step"));
}

const pulse = "1e-8 * exp(-30 * ((x - 0.4)^2 + (y - 0.5)^2))";
const mesh = unitBox([16, 16], { jitter: 0.2 });

it.each([{ acoustics: "explicit" }, { acoustics: "explicit", order: 3 }])(
  "an unstable run of %j is reported once, with the place",
  (scheme) => {
    const given = (cfl) => ({
      mesh,
      initial: { rho: 1, p: `1 + ${pulse}` },
      scheme: { ...scheme, limiter: "none" },
      time: { steps: 400, cfl },
    });
    expect(warningsOf(given(0.5))).toEqual([]);
    const warnings = warningsOf(given(scheme.order ? 1.5 : 2)).filter((note) => note.includes("speed has reached"));
    expect(warnings).toEqual([
      expect.stringMatching(/speed has reached \S+ at x = 0\.\d+, y = 0\.\d+, .* explain only about/),
    ]);
  },
);

it.each([
  [
    "convection grows from a nudge",
    { physics: { potential: "y", background: { rho: 1, p: "2 - y" } }, initial: { drho: pulse }, time: { end: 40 } },
  ],
  ["gas falls from rest", { physics: { potential: "y" }, initial: { rho: 1, p: 1 }, time: { steps: 100 } }],
  [
    "an inflow starts late",
    {
      initial: { rho: 1, p: 1 },
      boundaries: {
        xmin: { type: "inflow", rho: 1, u: ["0.3 * (t > 0.5)", 0] },
        xmax: { type: "outflow", p: 1 },
        default: "wall",
      },
      time: { end: 3 },
    },
  ],
  [
    "a hot wall drives the gas",
    {
      physics: { conductivity: 0.01, viscosity: 0.01 },
      initial: { rho: 1, p: 1 },
      boundaries: { xmin: { type: "wall", T: 2 }, default: "wall" },
      time: { steps: 100 },
    },
  ],
  [
    "conduction evens out a hot spot",
    { physics: { conductivity: 0.01 }, initial: { T: "1 + x", p: 1 }, time: { steps: 100 } },
  ],
])("there is no warning when %s", (_, given) => {
  expect(warningsOf({ mesh, ...given })).toEqual([]);
});

it("cells that keep falling back to first order are reported, with a place", () => {
  // Without the dual energy, the truncation error of the kinetic energy is far above this pressure.
  const cold = { rho: 1, u: ["1 + 0.3 * sin(40 * t + 9 * y)", "0.3 * cos(40 * t)"], p: 1e-10 };
  const [warning] = warningsOf({
    mesh: unitBox([24, 24], { jitter: 0.2 }),
    initial: cold,
    boundaries: { default: { type: "state", ...cold } },
    scheme: { dualEnergy: false, limiter: "none" },
    time: { steps: 100 },
  });
  expect(warning).toMatch(/cells a step keep falling back to first order .* at x = 0\.\d/);
});
