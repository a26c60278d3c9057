import { describe, expect, it } from "vitest";
import { boxMesh } from "../../src/index.ts";
import { BOTH, largest, meanOver, run, SHAPES, simplices } from "../support/flows.ts";
import { hasGmsh } from "../support/optional.ts";

const potential = "(x^2 + y^2 + z^2) / 2 + x / 2";
const BACKGROUNDS = {
  isothermal: { rho: "exp(-phi)", p: "exp(-phi)" },
  polytropic: { rho: "(1 - 0.4 * phi)^1.5", p: "(1 - 0.4 * phi)^2.5" },
};
const star = (background) => ({
  define: { phi: potential, bump: "exp(-20 * ((x - 0.4)^2 + (y / 2)^2 + (z / 2)^2))" },
  physics: { eos: { gamma: 5 / 3 }, potential: "phi", background: BACKGROUNDS[background] },
});

describe.each(BOTH)("with %s acoustics", (acoustics) => {
  describe.each(Object.entries(SHAPES))("on %s cells", (_, mesh) => {
    it.each(Object.keys(BACKGROUNDS))("an %s star rests, and answers a faint pulse in proportion", (background) => {
      const pulsed = (amplitude) =>
        run({
          mesh,
          ...star(background),
          initial: { p: `${BACKGROUNDS[background].p} + ${amplitude} * bump` },
          scheme: { acoustics },
          time: { end: 0.3 },
        }).fields;
      expect(largest(pulsed(0).u)).toBeLessThan(1e-12);
      const [faint, strong] = [pulsed(1e-9), pulsed(1e-5)];
      expect(largest(strong.u)).toBeGreaterThan(1e-7);
      for (const name of ["u", "dp", "drho"]) {
        expect(largest(faint[name].map((value, i) => 1e4 * value - strong[name][i]))).toBeLessThan(
          0.01 * largest(strong[name]),
        );
      }
    });
  });

  it.each(["tri", "tet", "hex"].flatMap((shape) => [true, false].map((balanced) => [shape, balanced])))(
    "a closed box of %s cells keeps its mass and energy (background: %s)",
    (shape, balanced) => {
      const { initial, final } = run({
        mesh: SHAPES[shape],
        ...star("isothermal"),
        initial: { rho: "exp(-phi) * (1 + 2 * bump)", u: ["y * x", "-x", 0] },
        scheme: { acoustics, balance: balanced ? "background" : "none" },
        time: { end: 1.5 },
      });
      expect(Math.abs(final.kinetic / initial.kinetic - 1)).toBeGreaterThan(0.1);
      expect(final.mass / initial.mass - 1).toBeCloseTo(0, 12);
      expect(final.energy / initial.energy - 1).toBeCloseTo(0, 12);
    },
  );

  it.each(["state", "farfield", "outflow", "extrapolate"])(
    "an atmosphere behind %s boundaries rests, and is stable",
    (type) => {
      const speedAfter = (amplitude) =>
        largest(
          run({
            mesh: SHAPES.tri,
            physics: { potential: "y", background: { rho: "exp(-y)", p: "exp(-y)" } },
            initial: { drho: `${amplitude} * exp(-30 * ((x - 0.5)^2 + (y - 0.5)^2))` },
            boundaries: { default: type },
            scheme: { acoustics },
            time: { end: 60 },
          }).fields.u,
        );
      expect(speedAfter(0)).toBe(0);
      // With extrapolation all round, nothing holds up the bubble's weight, so the whole column slowly falls.
      expect(speedAfter(1e-5)).toBeLessThan(type === "extrapolate" ? 1e-4 : 1e-5);
    },
  );

  it("gravity waves have the frequency of linear theory", () => {
    // Boussinesq limit: the gravest mode of a square box swings at N/√2, so it is fastest after a quarter period.
    const frequency = Math.sqrt(0.4 / 1.4 / 2) * 0.05;
    let fastest = { kinetic: 0, time: 0 };
    run(
      {
        mesh: boxMesh({ min: [0, 0], max: [1, 1], cells: [14, 14], shape: "tri", jitter: 0.2 }),
        physics: { potential: "y / 20", background: { rho: "exp(-y / 20)", p: "exp(-y / 20)" } },
        initial: { drho: "1e-6 * cos(pi * x) * sin(pi * y)" },
        scheme: { acoustics },
        time: { end: 2 / frequency, maxStep: 0.02 / frequency },
      },
      {
        watch: (simulation) => {
          const { kinetic } = simulation.totals();
          if (kinetic > fastest.kinetic) fastest = { kinetic, time: simulation.time };
        },
      },
    );
    expect((fastest.time * frequency) / (Math.PI / 2)).toBeCloseTo(1, 1);
  });
});

describe.skipIf(!hasGmsh())("a weak bubble in an atmosphere four scale heights deep", () => {
  const N = Math.sqrt(0.4 / 1.4);
  const meshes = {
    squares: () => boxMesh({ min: [0, 0], max: [4, 4], cells: [20, 20] }),
    "coarse triangles": () => simplices(0.33, [4, 4]),
    "fine triangles": () => simplices(0.13, [4, 4]),
    tetrahedra: () => simplices(0.4, [4, 4, 1.2]),
  };
  const waveEnergy = (simulation) => {
    const { u, drho, dp } = simulation.fields();
    return meanOver(simulation.mesh, (i, _, y) => {
      const kinetic = Math.exp(-y) * (u[3 * i] ** 2 + u[3 * i + 1] ** 2 + u[3 * i + 2] ** 2);
      return kinetic + Math.exp(y) * (dp[i] ** 2 / 1.4 + ((drho[i] - dp[i] / 1.4) / N) ** 2);
    });
  };

  it.each(Object.keys(meshes).flatMap((name) => ["auto", "none"].map((limiter) => [name, limiter])))(
    "loses energy up to t = 200/N on %s (limiter: %s)",
    (name, limiter) => {
      const energies = [];
      const bubble = {
        mesh: meshes[name](),
        physics: { potential: "y", background: { rho: "exp(-y)", p: "exp(-y)" } },
        initial: { drho: "-1e-4 * exp(-y - 4 * ((x - 2)^2 + (y - 1.5)^2))" },
        scheme: { acoustics: "implicit", limiter },
        time: { end: 200 / N },
      };
      const watch = (simulation) => simulation.steps % 100 === 1 && energies.push(waveEnergy(simulation));
      expect(run(bubble, { watch }).simulation.steps).toBeLessThan(850);
      expect(Math.max(...energies.slice(1))).toBeLessThan(energies[0]);
      expect(energies.at(-1)).toBeLessThan(Math.min(...energies.slice(0, 5)));
    },
  );
});

it("an atmosphere that the balance does not hold stirs less and less as the mesh is refined", () => {
  const [coarse, fine] = [10, 20].map((n) => {
    const { final } = run({
      mesh: boxMesh({ min: [0, 0], max: [1, 1], cells: [n, n], shape: "tri", jitter: 0.2 }),
      physics: { potential: "y" },
      initial: { rho: "exp(-y)", p: "exp(-y)" },
      scheme: { balance: "isentropic" },
      time: { end: 20 },
    });
    return Math.sqrt(final.kinetic);
  });
  expect(coarse).toBeLessThan(1e-5);
  expect(fine).toBeLessThan(coarse / 2);
});

it.each(["background", "isentropic"])("a bubble in a neutral atmosphere rises alike however faint (%s)", (balance) => {
  const [plain, faint] = [1e-4, 1e-10].map((lightness) => {
    const { final, fields } = run({
      mesh: SHAPES.tri,
      define: { d: "1 - 0.4 * y" },
      physics: { potential: "-3.5 * d^0.4", background: { rho: "d", p: "d^1.4" } },
      initial: { drho: `-${lightness} * exp(-20 * ((x - 0.5)^2 + (y - 0.3)^2))` },
      scheme: { acoustics: "implicit", balance },
      time: { end: 1 / Math.sqrt(lightness), maxStep: 0.04 / Math.sqrt(lightness), steps: 40 },
    });
    return [final.kinetic / lightness, largest(fields.dp) / lightness];
  });
  for (const i of [0, 1]) expect(faint[i] / plain[i]).toBeCloseTo(1, 2);
});
