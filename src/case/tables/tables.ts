import { parseSheet, type Sheet } from "../../base/csv.ts";
import { InputError } from "../../base/errors.ts";
import { unknownName } from "../../base/suggest.ts";
import type { FormulaFunction } from "../../formula/functions.ts";
import { dependsOn, substitute } from "../../formula/inspect.ts";
import { operandsOf, type Scalar, visitor } from "../../formula/scalar.ts";
import { POSITION, Scope, TIME } from "../../formula/scope.ts";
import { hermiteSpline, monotoneSlopes } from "../../formula/spline.ts";
import { pointAt } from "../../mesh/vector.ts";
import { counted, showCoordinate, showPoint, withContext } from "../../mesh/wording.ts";
import type { EquationOfState } from "../../physics/eos/eos.ts";
import { atKey } from "../blame.ts";
import type { Formula, Hydrostatic, LoadedCase, ResolvedTable } from "../case.ts";
import { pathFrom, readText } from "../files.ts";
import { constantsOf, type DomainCheck, valuesAt } from "../formulas.ts";
import { balance, type Profile } from "./hydrostatic.ts";

const MAX_MEGABYTES = 50;
/** A mesh may overhang its table by this fraction of the table's span: the rounding of printed numbers. */
const RANGE_TOLERANCE = 1e-6;
const RESERVED = ["x", "y", "z", "t", "pi", "and", "or", "not"];

/** The rows that have a value in a column, in rising order of the coordinate. */
interface Samples {
  readonly knots: Float64Array;
  readonly values: Float64Array;
  readonly profile: Profile;
}

/** A table's columns by their short names. */
interface Columns {
  readonly along: string;
  readonly names: readonly string[];
  readonly isRising: boolean;
  /** Those that have been used, in the file's order and with NaN for gaps. */
  readonly used: ReadonlyMap<string, Float64Array>;
  samples(name: string): Samples;
}

/** What a run has taken from a table. */
export interface TableContents {
  readonly file: string;
  readonly columns: Columns["used"];
  /** Whether further rows leave the functions as they are over the earlier ones, the last interval aside. */
  readonly mayGrow: boolean;
  /** For each use of a column in a formula, what it would be if the file ended after so many rows. */
  shortenedTo(rows: number): Map<Scalar, Scalar>;
}

/** "Wind speed (m/s)" gives Wind_speed. */
function shortName(header: string): string {
  const words = header.replace(/[([].*/s, "").match(/[\p{L}\p{N}_]+/gu) ?? [];
  return words.join("_");
}

function columnsOf(sheet: Sheet, table: ResolvedTable, onNote: (note: string) => void): Columns {
  const everyColumn = sheet.headers.map((name) => [shortName(name), { name, scale: 1, offset: 0 }] as const);
  const chosen = table.columns ? Object.entries(table.columns) : everyColumn.filter(([short]) => short !== "");
  const names = chosen.map(([short]) => short);
  const used = new Map<string, Float64Array>();
  const read = (short: string): Float64Array => {
    const matches = chosen.filter(([name]) => name === short);
    if (matches.length === 0) throw new InputError(unknownName("column", short, names));
    if (matches.length > 1) throw new InputError(`several columns go by "${short}"; tell them apart under columns`);
    const { name, scale, offset } = matches[0][1];
    return sheet.columnWithGaps(name).map((value) => scale * value + offset);
  };
  if (table.columns) names.forEach(read);

  const along = table.along ?? names[0] ?? "";
  const everyCoordinate = read(along);
  used.set(along, everyCoordinate);
  const rows = Int32Array.from(everyCoordinate.keys()).filter((row) => !Number.isNaN(everyCoordinate[row]));
  const coordinates = Float64Array.from(rows, (row) => everyCoordinate[row]);
  if (coordinates.length < 2) throw new InputError("a table needs at least two rows of numbers");
  const way = Math.sign(coordinates[1] - coordinates[0]);
  const turn = coordinates.findIndex((value, i) => i > 0 && !(way * (value - coordinates[i - 1]) > 0));
  if (turn > 0) {
    const pair = `${coordinates[turn]} follows ${coordinates[turn - 1]}`;
    throw new InputError(`line ${sheet.lines[rows[turn]]}: "${along}" must rise or fall from row to row, but ${pair}`);
  }
  if (way < 0) for (const array of [rows, coordinates]) array.reverse();

  const sample = (name: string): Samples => {
    const column = read(name);
    used.set(name, column);
    const filled = rows.filter((row) => !Number.isNaN(column[row]));
    if (filled.length < 2) throw new InputError(`the column "${name}" needs values in at least two rows`);
    const gap = column.findIndex((value, row) => Number.isNaN(value + everyCoordinate[row]));
    if (gap >= 0) {
      const count = counted(column.length - filled.length, "row");
      onNote(`"${name}" has no value in ${count}, first on line ${sheet.lines[gap]}, and is taken from the others`);
    }
    const knots =
      filled.length === rows.length ? coordinates : Float64Array.from(filled, (row) => everyCoordinate[row]);
    const values = Float64Array.from(filled, (row) => column[row]);
    return { knots, values, profile: hermiteSpline(knots, values, monotoneSlopes(knots, values)) };
  };
  const known = new Map<string, Samples>();
  const samples = (name: string): Samples => known.get(name) ?? (known.set(name, sample(name)).get(name) as Samples);
  return { along, names, isRising: way > 0, used, samples };
}

/** With the knots of the columns that it uses. */
function gravityOf(
  formula: Formula,
  columns: Columns,
  constants: Readonly<Record<string, number>>,
): { gravity: Profile; ranges: Float64Array[] } {
  const { along, names, samples } = columns;
  const coordinate = POSITION[Math.max(0, ["x", "y", "z"].indexOf(along))];
  const words: readonly string[] = String(formula).match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];
  const stray = words.find((word) => ["x", "y", "z", "t"].includes(word) && word !== along);
  if (stray) throw new InputError(`it may use constants and the columns ${names.join(", ")}, but not ${stray}`);
  const used = names.filter((name) => words.includes(name) && !RESERVED.includes(name));
  const values = used.map((name) => [name, name === along ? coordinate : samples(name).profile(coordinate)]);
  const gravity = new Scope({ ...constants, ...Object.fromEntries(values) }).compile(formula);
  return {
    gravity: (s) => substitute(gravity, new Map([[coordinate, s]])),
    ranges: used.map((name) => samples(name).knots),
  };
}

function referencePressure({ p }: Hydrostatic, columns: Columns, end: number): number {
  if (p !== undefined) return p;
  if (!columns.names.includes("p")) throw new InputError("give p, since the table has no column p");
  const { knots, values } = columns.samples("p");
  if (!knots.includes(end)) throw new InputError(`give p, since the table has none at ${end}`);
  return values[knots.indexOf(end)];
}

/** One place where a formula looks into a table. */
interface Call {
  readonly name: string;
  readonly file: string;
  readonly knots: Float64Array;
  readonly argument: Scalar;
}

/** The tables of a case, as functions for its formulas. */
export class Tables {
  readonly functions: Record<string, FormulaFunction> = {};
  readonly contents: Record<string, TableContents> = {};
  readonly #calls = new Map<Scalar, Call>();
  readonly #end: number;

  constructor(
    { case: { tables, define, time }, folder }: LoadedCase,
    eos: EquationOfState,
    onNote: (note: string) => void,
  ) {
    this.#end = time.end ?? 0;
    for (const [name, table] of Object.entries(tables)) {
      const [path, file] = [["tables", name], pathFrom(folder, table.file)];
      const text = atKey([...path, "file"], () => readText(file, MAX_MEGABYTES, onNote));
      const inFile = <T>(work: () => T): T => atKey(path, () => withContext(file, work));
      const note = (text: string): void => onNote(`${file}: ${text}`);
      const { hydrostatic, decimal, missing } = table;
      const columns = inFile(() => columnsOf(parseSheet(text, decimal, { missing, onNote: note }), table, note));
      const mayGrow = !hydrostatic || (columns.isRising && hydrostatic.at !== "top");
      const shortenedTo = (rows: number): Map<Scalar, Scalar> => this.#shortened(name, columns, rows);
      this.contents[name] = { file, columns: columns.used, mayGrow, shortenedTo };
      // A column is read when first used, so that others may hold remarks or gaps.
      for (const column of columns.names)
        this.#offer(`${name}_${column}`, file, () => inFile(() => columns.samples(column)));
      if (!hydrostatic) continue;
      const { from, at } = hydrostatic;
      const given = inFile(() => columns.samples(from));
      const { gravity, ranges } = atKey([...path, "hydrostatic", "gravity"], () =>
        gravityOf(hydrostatic.gravity, columns, constantsOf(define, Object.keys(tables)).all()),
      );
      const knots = given.knots.filter((s) => ranges.every((range) => range[0] <= s && s <= range[range.length - 1]));
      const profiles = atKey([...path, "hydrostatic"], () => {
        if (knots.length < 2) throw new InputError(`${from} and gravity need values in at least two of the same rows`);
        const p = referencePressure(hydrostatic, columns, knots[at === "top" ? knots.length - 1 : 0]);
        return balance({ knots, gravity, from, given: given.profile, p, fromTop: at === "top" }, eos);
      });
      for (const [key, profile] of Object.entries(profiles))
        this.#offer(`${name}_${key}`, file, () => ({ knots, profile }));
    }
  }

  /** A table says nothing of what lies beyond its rows. */
  readonly checkRange: DomainCheck = (formula, points) => {
    visitor<void>((node, visit) => {
      const call = this.#calls.get(node);
      if (call) for (const time of dependsOn(call.argument, TIME) ? [0, this.#end] : [0]) checkCall(call, points, time);
      for (const operand of call ? [call.argument] : operandsOf(node)) visit(operand);
    })(formula);
  };

  #shortened(table: string, columns: Columns, rows: number): Map<Scalar, Scalar> {
    const head = (array: Float64Array): Float64Array => (columns.isRising ? array.slice(0, rows) : array.slice(-rows));
    const entries = [...this.#calls].flatMap(([value, { name, argument }]) => {
      const column = [...columns.used.keys()].find((each) => name === `${table}_${each}`);
      if (column === undefined) return [];
      const [knots, values] = [columns.samples(column).knots, columns.samples(column).values].map(head);
      return [[value, hermiteSpline(knots, values, monotoneSlopes(knots, values))(argument)] as const];
    });
    return new Map(entries);
  }

  #offer(name: string, file: string, find: () => Omit<Samples, "values">): void {
    const call = (argument: Scalar): Scalar => {
      const { knots, profile } = find();
      const value = profile(argument);
      this.#calls.set(value, { name, file, knots, argument });
      return value;
    };
    this.functions[name] = { arity: [1, 1], call };
  }
}

function checkCall({ name, file, knots, argument }: Call, points: Float64Array, time: number): void {
  const [first, last] = [knots[0], knots[knots.length - 1]];
  const [values] = valuesAt([argument], points, time);
  const excess = values.map((value) => Math.max(first - value, value - last));
  const worst = excess.reduce((most, value, i) => (value > excess[most] ? i : most), 0);
  if (!(excess[worst] > RANGE_TOLERANCE * (last - first))) return;
  throw new InputError(
    `${name} is asked for its value at ${showCoordinate(values[worst], last - first, 6)}, at the point ${showPoint(pointAt(points, worst))}` +
      `${time > 0 ? ` and t = ${time}` : ""}, but ${file} covers only ${first} to ${last}. ` +
      "Extend the table, or hold the argument within it by min and max",
  );
}
