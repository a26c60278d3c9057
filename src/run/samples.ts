import { Sampler } from "../analysis/sample.ts";
import type { Line, ResolvedCase } from "../case/case.ts";
import { pointIn } from "../case/formulas.ts";
import type { Ranks } from "../kernel/ranks.ts";
import type { Mesh, Point } from "../mesh/mesh.ts";
import { CellLocator } from "../mesh/search.ts";
import { boundsOf, distance, minus, plus, times } from "../mesh/vector.ts";
import { showPoint } from "../mesh/wording.ts";
import type { CellField } from "../results/result.ts";
import { SetupError } from "../simulation/errors.ts";
import type { Setup } from "../simulation/simulation.ts";
import type { FrameReader } from "./frames.ts";
import { componentsOf, type Observer } from "./observers.ts";
import { findVicinity, type Vicinity } from "./vicinity.ts";

/** The fields at fixed points. */
interface Gauge {
  readonly inside: Uint8Array;
  readonly columns: readonly string[];
  /** A row for each point, with NaN outside the mesh. Only rank 0 gets the values. */
  read(): number[][];
}

/** Reads the listed cells of a vicinity for rank 0, from whichever ranks own them. */
function collector({ own }: Vicinity, cells: Int32Array, ranks: Ranks, readFrame: FrameReader): () => CellField[] {
  const entries = [...cells.keys()].filter((entry) => own(cells[entry]) >= 0);
  const mine = Int32Array.from(entries, (entry) => own(cells[entry]));
  if (ranks.size === 1) return () => [...readFrame(mine).values()];
  return () => {
    // A solver may need all ranks to work its fields out.
    const fields = [...readFrame(entries.length > 0 ? mine : Int32Array.of(0)).values()];
    const whole = fields.map(({ components }) => ({ components, values: new Float64Array(components * cells.length) }));
    for (const letter of ranks.allToAllValues(new Map(entries.length > 0 ? [[0, { entries, fields }]] : [])).values()) {
      letter.fields.forEach(({ components: n, values }, f) => {
        for (const [i, entry] of letter.entries.entries())
          whole[f].values.set(values.subarray(n * i, n * (i + 1)), n * entry);
      });
    }
    return whole;
  };
}

function gaugeAt(points: readonly Point[], vicinity: Vicinity, ranks: Ranks, readFrame: FrameReader): Gauge {
  const sampler = new Sampler(vicinity.mesh, Float64Array.from(points.flat()), vicinity.homes);
  const collect = collector(vicinity, sampler.cells, ranks, readFrame);
  const fields = Array.from(readFrame(Int32Array.of(0)));
  return {
    inside: sampler.inside,
    columns: fields.flatMap(([name, { components }]) => (components === 1 ? [name] : componentsOf(name))),
    read() {
      const sampled = collect().map((field) => sampler.sampleGathered(field));
      return points.map((_, i) =>
        sampled.flatMap(({ components: n, values }) => [...values.subarray(n * i, n * (i + 1))]),
      );
    },
  };
}

function outside(mesh: Mesh): string {
  const { min, max } = mesh.part?.whole.bounds ?? boundsOf(mesh.corners.points);
  return `is outside the mesh, which lies between ${showPoint(min)} and ${showPoint(max)}`;
}

type GaugeMaker = (points: readonly Point[]) => Gauge;

function probeObserver(probes: readonly [string, readonly number[]][], mesh: Mesh, gaugeFor: GaugeMaker): Observer {
  const points = probes.map(([name, point]) => pointIn(mesh, point, ["output", "probes", name]));
  const gauge = gaugeFor(points);
  const stray = gauge.inside.indexOf(0);
  if (stray >= 0)
    throw new SetupError(["output", "probes", probes[stray][0]], `${showPoint(points[stray])} ${outside(mesh)}`);
  return {
    file: "probes.csv",
    columns: probes.flatMap(([name]) => gauge.columns.map((column) => `${name}.${column}`)),
    points,
    readsPressure: true,
    observe: () => [gauge.read().flat()],
  };
}

function lineObserver(lines: readonly [string, Required<Line>][], mesh: Mesh, gaugeFor: GaugeMaker): Observer {
  const sampled = lines.map(([name, line]) => {
    const path = ["output", "lines", name];
    const [from, to] = (["from", "to"] as const).map((end) => pointIn(mesh, line[end], [...path, end]));
    const last = line.points - 1;
    const points = Array.from({ length: last }, (_, i) => plus(from, times(i / last, minus(to, from)))).concat([to]);
    const gauge = gaugeFor(points);
    if (!gauge.inside.includes(1)) throw new SetupError(path, `the whole line ${outside(mesh)}`);
    return { gauge, labels: points.map((point) => [name, distance(from, point), ...point]) };
  });
  return {
    file: "lines.csv",
    columns: ["line", "distance", "x", "y", "z", ...sampled[0].gauge.columns],
    observe: ({ isOutput }) =>
      isOutput ? sampled.flatMap(({ gauge, labels }) => gauge.read().map((row, i) => [...labels[i], ...row])) : [],
  };
}

/** For the probes and the lines of a case. */
export function sampleObservers(
  output: ResolvedCase["output"],
  { mesh, ranks }: Setup,
  readFrame: FrameReader,
): Observer[] {
  const locator = new CellLocator(mesh);
  const gaugeFor: GaugeMaker = (points) =>
    gaugeAt(points, findVicinity(mesh, locator, ranks, points), ranks, readFrame);
  const [probes, lines] = [Object.entries(output.probes ?? {}), Object.entries(output.lines ?? {})];
  return [
    ...(probes.length > 0 ? [probeObserver(probes, mesh, gaugeFor)] : []),
    ...(lines.length > 0 ? [lineObserver(lines, mesh, gaugeFor)] : []),
  ];
}
