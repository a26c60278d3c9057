// Error against run time for every order, on the travelling wave under gravity. See docs/methods/high-order.md.
import { writeFileSync } from "node:fs";
import { runCase } from "poise-fv";

const wave = { rho: "1 + 0.2 * sin(pi * s)", u: [1, 1, 0], p: "4.5 - s + 0.2 * cos(pi * s) / pi" };
const FLOW = {
  define: { s: "x + y - 2 * t" },
  physics: { potential: "x + y" },
  initial: wave,
  boundaries: { default: { type: "state", ...wave } },
  time: { end: 0.1 },
  exact: { rho: wave.rho },
};

/** Each is refined until a run takes more than its `patience`, in seconds. */
const METHODS = [
  { name: "order 1", scheme: { order: 1 }, colour: "#8b94a3", patience: 1.5 },
  { name: "order 2", scheme: { order: 2 }, colour: "#1f77b4", patience: 7 },
  { name: "order 3", scheme: { order: 3 }, colour: "#d62728", patience: 3 },
  { name: "order 5", scheme: { order: 5 }, colour: "#9467bd", patience: 3 },
  { name: "DG, order 2", scheme: { method: "dg", order: 2 }, colour: "#1f77b4", patience: 1.5 },
  { name: "DG, order 3", scheme: { method: "dg", order: 3 }, colour: "#d62728", patience: 2.5 },
  { name: "DG, order 4", scheme: { method: "dg", order: 4 }, colour: "#2ca02c", patience: 1.5 },
];
const TARGET = 1e-6;

/** The seconds are the processor's, and include set-up, compiling and writing. */
async function measure(scheme, n, out) {
  const mesh = { box: { min: [0, 0], max: [1, 1], cells: [n, n], jitter: 0.2 } };
  const start = process.cpuUsage();
  const { errors } = await runCase({ ...FLOW, mesh, scheme }, { out, overwrite: true, threads: 1 });
  const { user, system } = process.cpuUsage(start);
  return { n, seconds: (user + system) / 1e6, error: errors.rho.l1 };
}

/** On the line through the two runs round the target, or through the last two. */
function timeToTarget(runs) {
  const reached = runs.findIndex(({ error }) => error <= TARGET);
  if (reached === 0) return { seconds: runs[0].seconds, isReached: true };
  const [a, b] = reached < 0 ? runs.slice(-2) : runs.slice(reached - 1);
  const share = Math.log(TARGET / a.error) / Math.log(b.error / a.error);
  return { seconds: a.seconds * (b.seconds / a.seconds) ** share, isReached: reached > 0 };
}

function chart(curves) {
  const all = curves.flatMap(({ runs }) => runs);
  const axis = (key, from, to) => {
    const logs = all.map((run) => Math.log10(run[key]));
    const [low, high] = [Math.floor(Math.min(...logs)), Math.ceil(Math.max(...logs))];
    const powers = Array.from({ length: high - low + 1 }, (_, i) => low + i);
    return { powers, at: (value) => (from + ((to - from) * (Math.log10(value) - low)) / (high - low)).toFixed(1) };
  };
  const [x, y] = [axis("seconds", 80, 520), axis("error", 400, 20)];
  const text = (at, words, more) => `<text x="${at[0]}" y="${at[1]}" ${more}>${words}</text>`;
  const grid = (path) => `<path d="${path}" stroke="#e9ecf1"/>`;
  return `${[
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 460" width="680" font-family="sans-serif" font-size="13">',
    "<title>Error against run time for every order</title>",
    '<rect width="680" height="460" fill="white"/>',
    ...x.powers.flatMap((k) => [
      grid(`M${x.at(10 ** k)} 20V400`),
      text([x.at(10 ** k), 418], Number(`1e${k}`), 'text-anchor="middle"'),
    ]),
    ...y.powers.flatMap((k) => [
      grid(`M80 ${y.at(10 ** k)}H520`),
      text([72, y.at(10 ** k)], `1e${k}`, 'dy="4" text-anchor="end"'),
    ]),
    text([300, 444], "seconds on one core, set-up included", 'text-anchor="middle"'),
    text([-210, 22], "mean error of the density", 'text-anchor="middle" transform="rotate(-90)"'),
    ...curves.flatMap(({ name, scheme, colour, runs }, i) => {
      const pen = `fill="none" stroke="${colour}" stroke-width="2"${scheme.method ? ' stroke-dasharray="6 4"' : ""}`;
      const points = runs.map(({ seconds, error }) => [x.at(seconds), y.at(error)]);
      return [
        `<polyline points="${points.join(" ")}" ${pen}/>`,
        ...points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="${colour}"/>`),
        `<path d="M535 ${32 + 22 * i}h28" ${pen}/>`,
        text([570, 36 + 22 * i], name, ""),
      ];
    }),
    "</svg>",
  ].join("\n")}\n`;
}

/** Draws the chart, and gives each method's time to the target error. */
export async function compareOrders(out, picture) {
  const curves = [];
  for (const method of METHODS) {
    // The first run warms Node up.
    await measure(method.scheme, 8, out);
    const runs = [];
    for (let n = 12; !(runs.at(-1)?.seconds > method.patience); n = Math.round(1.5 * n)) {
      // Short runs are noisy, so the quickest of three counts.
      const tries = [await measure(method.scheme, n, out)];
      while (tries.length < 3 && tries[0].seconds < 0.6) tries.push(await measure(method.scheme, n, out));
      runs.push(tries.reduce((a, b) => (b.seconds < a.seconds ? b : a)));
    }
    curves.push({ ...method, runs });
  }
  writeFileSync(picture, chart(curves));
  return curves.map(({ name, runs }) => ({ name, ...timeToTarget(runs) }));
}
