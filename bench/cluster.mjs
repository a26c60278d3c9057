// Launching ranks, and a model of a step on more of them than are at hand. docs/guides/clusters.md explains it.

/** The words before a program, for Open MPI. Ranks that share cores must give way when idle. */
export const mpirun = (ranks) => [
  ...["mpirun", "--allow-run-as-root", "-np", ranks],
  ...(ranks > 2 ? ["--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", 1] : []),
];

/** Assumed, for each rank: microseconds added to a message, and bytes in a microsecond. */
const NETWORK = { latency: 2, bandwidth: 1000 };
/** A part inside a mesh has twice the cuts and about three times the neighbours of an eighth of a cube. */
const INSIDE = { cuts: 2, neighbours: 3 };
/** An implicit step's exchanges grow with the multigrid's levels that are shared, from three to four. */
const MORE_LEVELS = 4 / 3;

/** The share of the time spent computing, from the traffic on 8 ranks and the times of messages between 2. */
export function efficiency({ ranks, cellsPerRank, nsPerCell }, traffic, times) {
  const levels = traffic.tally.implicitSteps > 0 ? MORE_LEVELS : 1;
  const perByte = 1 / times.bytesPerMicrosecond + 1 / NETWORK.bandwidth;
  const surface = INSIDE.cuts * (cellsPerRank / (traffic.cells / traffic.ranks)) ** (2 / 3);
  const exchanging =
    levels * INSIDE.neighbours * traffic.messages * (times.message + NETWORK.latency) +
    surface * traffic.bytes * perByte;
  // Every rank gets every rank's numbers. The multigrid's replica, which does not grow so, is counted as if it did.
  const reducing =
    traffic.reductions * Math.log2(ranks) * (times.reduction + NETWORK.latency) +
    ranks * traffic.reducedBytes * perByte;
  const computing = (cellsPerRank * nsPerCell) / 1000;
  return computing / (computing + exchanging + reducing);
}
