import { describe } from "vitest";
import { inertiaGravityWave, warmBubble } from "../bench/cases.mjs";
import { boxMesh } from "../src/index.ts";
import { meanOver, run } from "../test/support/flows.ts";
import { errorsOf, leastOrder, PLANE, square } from "./support/errors.ts";
import { atLeast, atMost, figure, once, within } from "./support/figure.ts";

/** (5.1) and (5.3): steady departures of size eps² from an isentropic background, in units of the flow. */
function steady({ s, level, u, end }, eps) {
  const departures = { drho: "eps^2 * (1 + 0.2 * sin(pi * s))", u, dp: "4.5 - s + 0.2 * cos(pi * s) / pi" };
  return {
    define: { eps, s, rho0: `(1 - (s - ${level}) / 3.5)^2.5`, p0: "rho0^1.4 / eps^2" },
    physics: { potential: "s / eps^2", background: { rho: "rho0", p: "p0" } },
    initial: departures,
    boundaries: { default: { type: "state", rho: `rho0 + ${departures.drho}`, u, p: `p0 + ${departures.dp}` } },
    exact: departures,
    time: { end },
  };
}
const A = { s: "x", level: 0, u: [0], end: 0.1 };
const B = { s: "x + y", level: 2, u: [1, -1], end: 0.5 };

/** The excess of potential temperature in a cell, to first order in the departures. */
const thetaPerturbation = ({ rho, drho, p, dp }, i, theta) => theta * (dp[i] / (1.4 * p[i]) - drho[i] / rho[i]);

/** The linear Boussinesq solution for the wave at t = 3000 s, as an integral over the wavenumber k. */
function linearWave(x, y) {
  const [a, l, dk] = [5000, Math.PI / 1e4, 2e-6];
  let sum = 0;
  for (let k = dk / 2; k < 10 / a; k += dk) {
    sum += Math.exp(-a * k) * Math.cos((30 * k) / Math.hypot(k, l)) * Math.cos(k * (x - 1.6e5)) * dk;
  }
  return 0.01 * Math.sin(l * y) * a * sum;
}

/** The steps that an explicit run would take, going by its first, over those taken. */
function saving(description, { simulation }) {
  const first = run({ ...description, scheme: { acoustics: "explicit" }, time: { steps: 1 } }).simulation.time;
  return simulation.time / first / simulation.steps;
}

describe("Huang, Xing and Xiong (2022)", () => {
  for (const eps of [1, 1e-2, 1e-4]) {
    const second = { paper: "5, with WENO", needs: atLeast(1.8) };
    const order = `eps = ${eps}: least order of the departures in rho, u and p`;
    const column = { ...steady(A, eps), scheme: { acoustics: "implicit" } };
    figure(
      { what: `Steady 1D state, implicit, ${order}`, mesh: "32 and 64 segments", ...second, quick: eps === 1e-4 },
      () => leastOrder([32, 64].map((n) => errorsOf({ ...column, mesh: boxMesh({ min: [0], max: [2], cells: [n] }) }))),
    );
    for (const [words, options] of Object.entries(PLANE)) {
      figure({ what: `Steady 2D flow, ${order}`, mesh: `24² and 48² ${words}`, ...second }, () =>
        leastOrder([24, 48].map((n) => errorsOf({ ...steady(B, eps), mesh: square(2, n, options) }))),
      );
    }
  }

  for (const [words, options] of Object.entries(PLANE)) {
    const bubble = warmBubble(40, options);
    const heightAt = (end, acoustics) => {
      const result = run({ ...bubble, scheme: { acoustics }, time: { end } });
      const moment = (power) =>
        meanOver(result.simulation.mesh, (i, _, y) => thetaPerturbation(result.fields, i, 300) * y ** power);
      return { ...result, rise: moment(1) / moment(0) - 350 };
    };
    // A round bubble starts with half its mean buoyancy as acceleration; the walls take a few per cent of that.
    const start = (((9.8 / 300) * 0.5 * (3 / 16 - 1 / Math.PI ** 2)) / (1 / 4 - 1 / Math.PI ** 2) / 4) * 100 ** 2;
    const mesh = `40² ${words}`;
    figure({ what: "Warm bubble: rise by 100 s, in metres", mesh, paper: start, needs: within(15, start) }, () => {
      return heightAt(100, "auto").rise;
    });
    const fewer = { needs: atLeast(10) };
    figure({ what: "Warm bubble to 700 s: explicit steps over those of `auto`", mesh, ...fewer }, () =>
      saving(bubble, heightAt(700, "auto")),
    );

    const wave = inertiaGravityWave([300, 16], options);
    const result = once(() => run(wave));
    const what =
      "Inertia-gravity wave at 3000 s: relative error in the leading crests at mid-height, against Boussinesq theory";
    figure({ what, mesh: `300 × 16 ${words.replace("squares", "rectangles")}`, needs: atMost(0.15) }, () => {
      const { simulation, fields } = result();
      const along = (value) =>
        meanOver(simulation.mesh, (i, x, y) =>
          Math.abs(y - 5000) < 500 && Math.abs(x - 1.6e5) > 7e4 ? Math.abs(value(i, x, y)) : undefined,
        );
      const ours = (i, y) => thetaPerturbation(fields, i, 300 * Math.exp((1e-4 * y) / 9.8));
      return along((i, x, y) => ours(i, y) - linearWave(x, y)) / along((_, x, y) => linearWave(x, y));
    });
    figure(
      {
        what: "The same: explicit steps over those of `auto`",
        mesh: `300 × 16 ${words.replace("squares", "rectangles")}`,
        ...fewer,
      },
      () => saving(wave, result()),
    );
  }
});
