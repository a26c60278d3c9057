// A standing sound wave in a closed tube, on finer and finer meshes, with no files involved.
// Node 20 does not run TypeScript, so compile first:  npx tsc -p examples && node examples/dist/library.js
import { boxMesh, type Case, createSimulation, idealGas } from "poise-fv";

const GAMMA = 5 / 3;
const AMPLITUDE = 1e-6;

/** With these units the speed of sound is 1, and the period is 2. */
function standingWave(cells: number): Case {
  return {
    mesh: boxMesh({ min: [0], max: [1], cells: [cells] }),
    define: { gamma: GAMMA, wave: `${AMPLITUDE} * cos(pi * x)` },
    physics: { eos: idealGas({ gamma: GAMMA }) },
    initial: { rho: "1 + wave", p: "1 / gamma + wave" },
    scheme: { limiter: "none" },
    time: { end: 0.75 },
  };
}

function velocityError(cells: number): number {
  const simulation = createSimulation(standingWave(cells));
  try {
    while (!simulation.finished) simulation.step();
    const { u } = simulation.fields();
    const { volume, centroid } = simulation.mesh.cells;
    const exact = (x: number): number => AMPLITUDE * Math.sin(Math.PI * x) * Math.sin(Math.PI * simulation.time);
    return volume.reduce((sum, size, cell) => sum + size * Math.abs(u[3 * cell] - exact(centroid[3 * cell])), 0);
  } finally {
    simulation.close();
  }
}

let previous: number | undefined;
for (const cells of [25, 50, 100]) {
  const error = velocityError(cells);
  const order = previous ? `, order ${Math.log2(previous / error).toFixed(2)}` : "";
  console.log(`${cells} cells: error ${error.toExponential(2)}${order}`);
  previous = error;
}
