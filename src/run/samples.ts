import { Sampler } from "../analysis/sample.ts";
import type { Line, ResolvedCase } from "../case/case.ts";
import { pointIn } from "../case/formulas.ts";
import type { Ranks } from "../kernel/ranks.ts";
import type { Mesh, Point } from "../mesh/mesh.ts";
import { CellLocator } from "../mesh/search.ts";
import { boundsOf, distance, minus, plus, times } from "../mesh/vector.ts";
import { showPoint, spanOf } from "../mesh/wording.ts";
import type { CellField } from "../results/result.ts";
import { SetupError } from "../simulation/errors.ts";
import type { Setup } from "../simulation/simulation.ts";
import type { FrameReader } from "./frames.ts";
import { componentsOf, type Observer } from "./observers.ts";
import { findProbeStencil, type ProbeStencil } from "./probe-stencil.ts";

/** The fields at fixed points. */
interface PointSampler {
  readonly inside: Uint8Array;
  readonly columns: readonly string[];
  /** A row for each point, with NaN outside the mesh. Only rank 0 gets the values. */
  read(): Iterable<number[]>;
}

/** Reads the listed cells of a probe stencil for rank 0, from whichever ranks own them. */
function collector({ own }: ProbeStencil, cells: Int32Array, ranks: Ranks, readFrame: FrameReader): () => CellField[] {
  if (ranks.size === 1) return () => [...readFrame(cells).values()];
  const entries = Int32Array.from(cells.keys()).filter((entry) => own(cells[entry]) >= 0);
  const mine = Int32Array.from(entries, (entry) => own(cells[entry]));

  return () => {
    // A solver may need all ranks to work its fields out.
    const fields = [...readFrame(entries.length > 0 ? mine : Int32Array.of(0)).values()];
    const whole = fields.map(({ components }) => ({ components, values: new Float64Array(components * cells.length) }));
    for (const message of ranks
      .allToAllValues(new Map(entries.length > 0 ? [[0, { entries, fields }]] : []))
      .values()) {
      message.fields.forEach(({ components: n, values }, f) => {
        for (const [i, entry] of message.entries.entries())
          whole[f].values.set(values.subarray(n * i, n * (i + 1)), n * entry);
      });
    }
    return whole;
  };
}

function samplerAt(
  points: readonly Point[],
  stencil: ProbeStencil,
  ranks: Ranks,
  readFrame: FrameReader,
): PointSampler {
  const interpolator = new Sampler(stencil.mesh, Float64Array.from(points.flat()), stencil.homes);
  const collect = collector(stencil, interpolator.cells, ranks, readFrame);
  const fields = Array.from(readFrame(Int32Array.of(0)));
  return {
    inside: interpolator.inside,
    columns: fields.flatMap(([name, { components }]) => (components === 1 ? [name] : componentsOf(name))),
    *read() {
      const sampled = collect().map((field) => interpolator.sampleGathered(field));
      for (let point = 0; point < interpolator.inside.length; point++) {
        const row: number[] = [];
        for (const { components: n, values } of sampled) for (let c = 0; c < n; c++) row.push(values[n * point + c]);
        yield row;
      }
    },
  };
}

function outside(mesh: Mesh): string {
  const bounds = mesh.part?.whole.bounds ?? boundsOf(mesh.corners.points);
  const [min, max] = [bounds.min, bounds.max].map((corner) => showPoint(corner, spanOf(bounds)));
  return `is outside the mesh, which lies between ${min} and ${max}`;
}

type SamplerFactory = (points: readonly Point[]) => PointSampler;

function probeObserver(
  probes: readonly [string, readonly number[]][],
  mesh: Mesh,
  samplerFor: SamplerFactory,
): Observer {
  const points = probes.map(([name, point]) => pointIn(mesh, point, ["output", "probes", name]));
  const sampler = samplerFor(points);
  const firstOutside = sampler.inside.indexOf(0);
  if (firstOutside >= 0)
    throw new SetupError(
      ["output", "probes", probes[firstOutside][0]],
      `${showPoint(points[firstOutside])} ${outside(mesh)}`,
    );
  return {
    file: "probes.csv",
    columns: probes.flatMap(([name]) => sampler.columns.map((column) => `${name}.${column}`)),
    points,
    readsPressure: true,
    observe: ({ isRepeat }) => (isRepeat ? [] : [[...sampler.read()].flat()]),
  };
}

function lineObserver(lines: readonly [string, Required<Line>][], mesh: Mesh, samplerFor: SamplerFactory): Observer {
  const sampled = lines.map(([name, line]) => {
    const path = ["output", "lines", name];
    const [from, to] = (["from", "to"] as const).map((end) => pointIn(mesh, line[end], [...path, end]));
    const last = line.points - 1;
    const pointOf = (i: number): Point => (i === last ? to : plus(from, times(i / last, minus(to, from))));
    const sampler = samplerFor(Array.from({ length: line.points }, (_, i) => pointOf(i)));
    if (!sampler.inside.includes(1)) throw new SetupError(path, `the whole line ${outside(mesh)}`);
    return { name, from, pointOf, sampler };
  });
  return {
    file: "lines.csv",
    columns: ["line", "distance", "x", "y", "z", ...sampled[0].sampler.columns],
    // Row by row, since all of them would take ten times the memory of their text.
    *observe({ isOutput }) {
      for (const { name, from, pointOf, sampler } of isOutput ? sampled : []) {
        let i = 0;
        for (const row of sampler.read()) {
          const point = pointOf(i++);
          yield [name, distance(from, point), ...point, ...row];
        }
      }
    },
  };
}

/** For the probes and the lines of a case. */
export function sampleObservers(
  output: ResolvedCase["output"],
  { mesh, ranks }: Setup,
  readFrame: FrameReader,
): Observer[] {
  const locator = new CellLocator(mesh);
  const samplerFor: SamplerFactory = (points) =>
    samplerAt(points, findProbeStencil(mesh, locator, ranks, points), ranks, readFrame);
  const [probes, lines] = [Object.entries(output.probes ?? {}), Object.entries(output.lines ?? {})];
  return [
    ...(probes.length > 0 ? [probeObserver(probes, mesh, samplerFor)] : []),
    ...(lines.length > 0 ? [lineObserver(lines, mesh, samplerFor)] : []),
  ];
}
