// The records of Tecplot's ASCII format, with both the old keywords (F, ET, N, E) and the new.
import { InputError } from "../../base/errors.ts";
import { unknownName } from "../../base/suggest.ts";
import { overLimit } from "../../mesh/limits.ts";
import { SHAPES, type Shape } from "../../mesh/shapes.ts";
import { withContext } from "../../mesh/wording.ts";
import { timeInTitle } from "../dataset.ts";
import { blockSize } from "../lattice.ts";
import { Scanner } from "./scanner.ts";

export interface Variable {
  readonly name: string;
  readonly atCells: boolean;
  /** A passive variable has none. */
  readonly values?: Float64Array;
}

export interface Zone {
  readonly variables: readonly Variable[];
  readonly time?: number;
  /** Of an ordered zone, the points along I, J and K. */
  readonly counts: readonly number[];
  /** Of a finite-element zone. Points count from 1. */
  readonly elements?: { readonly shape: Shape; readonly corners: Float64Array };
}

const ELEMENTS: ReadonlyMap<string, Shape> = new Map([
  ["LINESEG", SHAPES.line],
  ["TRIANGLE", SHAPES.tri],
  ["QUADRILATERAL", SHAPES.quad],
  ["TETRAHEDRON", SHAPES.tet],
  ["BRICK", SHAPES.hex],
]);
const ZONE = /ZONE\b(?!\s*=)/iy;
/** These draw on a plot, and reach to the next zone. */
const ANNOTATION = /(?:TEXT|GEOMETRY|CUSTOMLABELS)\b[\s\S]*?(?=^\s*ZONE\b|(?![\s\S]))/imy;

export const isTecplot = (text: string): boolean =>
  /^\s*VARIABLES\s*=/im.test(text.slice(0, 10_000)) && /^\s*ZONE\b/im.test(text.slice(0, 100_000));

/** The entries of "([1,3-4]=A, [2])" that hold a variable, counted from 1: what follows the = sign, or "". */
function entryFor(list: string | undefined, variable: number): string | undefined {
  for (const [, set, value = ""] of list?.matchAll(/\[([^\]]*)\]\s*(?:=\s*(\w+))?/g) ?? []) {
    const ranges = set.split(",").map((range) => range.split("-").map(Number));
    if (ranges.some(([first, last = first]) => first <= variable && variable <= last)) return value;
  }
  return list && !list.includes("[") ? list.match(/\w+/g)?.[variable - 1] : undefined;
}

function readZone(scanner: Scanner, names: readonly string[], earlier: readonly Zone[], title: string): Zone {
  const settings = new Map<string, string>();
  for (let key = scanner.key(); key; key = scanner.key()) settings.set(key, scanner.value());
  const setting = (...keys: string[]): string | undefined =>
    keys.map((key) => settings.get(key)?.toUpperCase()).find(Boolean);
  const source = (number: string): Zone => earlier[number ? Number(number) - 1 : earlier.length - 1];

  const form = setting("DATAPACKING", "F");
  const type = setting("ZONETYPE", "ET")?.replace(/^FE/, "") ?? (form?.startsWith("FE") ? "QUADRILATERAL" : "ORDERED");
  const shape = ELEMENTS.get(type);
  if (!shape && type !== "ORDERED") throw new InputError(unknownName("type", type, ["ORDERED", ...ELEMENTS.keys()]));
  const given = [setting("NODES", "N", "I"), setting("ELEMENTS", "E", "J")].map(Number);
  if (shape && !given.every((count) => Number.isInteger(count) && count > 0)) {
    throw new InputError("it needs its numbers of NODES and ELEMENTS");
  }
  // A list of points need not say how long it is.
  const length = setting("I") ?? (shape ? 1 : scanner.countNumbers() / names.length);
  const counts = [length, setting("J") ?? 1, setting("K") ?? 1].map(Number);
  const { points, cells } = shape ? { points: given[0], cells: given[1] } : blockSize(counts);
  const problem = overLimit(points, "node") ?? overLimit(cells, "cell");
  if (problem) throw new InputError(problem);

  const declared = names.map((name, i) => {
    const shared = entryFor(setting("VARSHARELIST"), i + 1);
    const variable = shared === undefined ? undefined : source(shared)?.variables[i];
    if (shared !== undefined && !variable)
      throw new InputError(`it shares "${name}" with a zone that is not before it`);
    const isStored = !variable && entryFor(setting("PASSIVEVARLIST"), i + 1) === undefined;
    return { name, atCells: entryFor(setting("VARLOCATION"), i + 1) === "CELLCENTERED", ...variable, isStored };
  });
  const stored = declared.filter(({ isStored }) => isStored);
  // Files that say nothing are older than the default of BLOCK.
  const isBlock = form?.endsWith("BLOCK") ?? (settings.has("ZONETYPE") || stored.some(({ atCells }) => atCells));
  const rows = isBlock ? undefined : scanner.numbers(points * stored.length);
  stored.forEach((variable, k) => {
    variable.values = rows
      ? Float64Array.from({ length: points }, (_, point) => rows[point * stored.length + k])
      : scanner.numbers(variable.atCells ? cells : points);
  });

  const sharing = setting("CONNECTIVITYSHAREZONE");
  const elements =
    shape && (sharing ? source(sharing)?.elements : { shape, corners: scanner.numbers(cells * shape.cornerCount) });
  if (shape && !elements) throw new InputError("it shares its elements with a zone that has none");
  const stated = Number(setting("SOLUTIONTIME")?.replace("D", "E"));
  const time = Number.isFinite(stated) ? stated : (timeInTitle(settings.get("T") ?? "") ?? timeInTitle(title));
  return { variables: declared, time, counts, elements };
}

export function readZones(text: string): Zone[] {
  const scanner = new Scanner(text);
  const [names, zones]: [string[], Zone[]] = [[], []];
  let title = "";
  while (scanner.match(/\S/y, true)) {
    if (scanner.match(ZONE)) {
      zones.push(withContext(`zone ${zones.length + 1}`, () => readZone(scanner, names, zones, title)));
    } else if (!scanner.match(ANNOTATION)) {
      const key = scanner.key() ?? scanner.fail("ZONE or the end of the file");
      if (key === "TITLE") title = scanner.value();
      else if (key !== "VARIABLES") scanner.value();
      else {
        names.length = 0;
        while (!scanner.atKey && !scanner.match(ZONE, true)) names.push(scanner.value());
      }
    }
  }
  return zones;
}
