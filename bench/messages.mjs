// Under mpirun: with a case file, counts what the busiest rank sends in a step; without one, times messages.
import { readFileSync } from "node:fs";
import { Communicator } from "../dist/mpi/communicator.js";
import { onAllRanks } from "../dist/mpi/launch.js";
import { runCase } from "../dist/run/run.js";
import { Simulation } from "../dist/simulation/simulation.js";

/** The first steps compile, build the multigrid and repeat themselves. */
const SKIPPED_STEPS = 4;

function spyOn(type, method, see) {
  const original = type.prototype[method];
  type.prototype[method] = function (...values) {
    see(this, ...values);
    return original.apply(this, values);
  };
}

async function count(ranks, file, out) {
  const counts = { exchanges: 0, messages: 0, bytes: 0, reductions: 0, reducedBytes: 0 };
  const history = [];
  spyOn(Simulation, "step", () => history.push({ ...counts }));
  spyOn(Communicator, "sendReceive", (_, sends) => {
    counts.exchanges++;
    counts.messages += sends.length;
    for (const { data } of sends) counts.bytes += data.byteLength;
  });
  spyOn(Communicator, "allGather", (_, mine) => {
    counts.reductions++;
    counts.reducedBytes += mine.byteLength;
  });
  const summary = await runCase(JSON.parse(readFileSync(file)), { out, overwrite: true });
  const [first, last, steps] = [history[SKIPPED_STEPS], history.at(-1), history.length - 1 - SKIPPED_STEPS];
  const most = (key) => Math.max(...ranks.allGatherValues((last[key] - first[key]) / steps));
  return { ...summary, ...Object.fromEntries(Object.keys(counts).map((key) => [key, most(key)])) };
}

/** In microseconds: the median of many rounds, so that one in which a rank lost its core does not count. */
function time(ranks) {
  const median = (work) => {
    const rounds = Array.from({ length: 3000 }, () => {
      const start = performance.now();
      work();
      return 1000 * (performance.now() - start);
    });
    return rounds.sort((a, b) => a - b)[rounds.length / 2];
  };
  const exchange = (bytes) => {
    const [sends, receives] = [0, 1].map(() => [{ rank: 1 - ranks.rank, data: new Uint8Array(bytes) }]);
    return median(() => ranks.trade(sends, receives));
  };
  const [mine, all] = [new Float64Array(8), new Float64Array(16)];
  const [small, large] = [exchange(8), exchange(2 ** 17)];
  return {
    message: small,
    bytesPerMicrosecond: 2 ** 17 / (large - small),
    reduction: median(() => ranks.pool(mine, all)),
  };
}

await onAllRanks(async (ranks) => {
  const figures = process.argv[2] ? await count(ranks, ...process.argv.slice(2)) : time(ranks);
  if (ranks.rank === 0) console.log(JSON.stringify(figures));
});
