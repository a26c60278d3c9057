import { parseSheet, type Sheet } from "../../base/csv.ts";
import { InputError } from "../../base/errors.ts";
import { unknownName } from "../../base/suggest.ts";
import type { FormulaFunction } from "../../formula/functions.ts";
import { dependsOn, substitute } from "../../formula/inspect.ts";
import { operandsOf, type Scalar, visitor } from "../../formula/scalar.ts";
import { POSITION, Scope, TIME } from "../../formula/scope.ts";
import { hermiteSpline, monotoneSlopes } from "../../formula/spline.ts";
import { pointAt } from "../../mesh/vector.ts";
import { showNumber, showPoint, withContext } from "../../mesh/wording.ts";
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

/** A table's columns by their short names, in rising order of the one it is `along`. */
interface Columns {
  readonly along: string;
  readonly knots: Float64Array;
  readonly names: readonly string[];
  values(name: string): Float64Array;
  profile(name: string): Profile;
}

/** "Wind speed (m/s)" gives Wind_speed. */
function shortName(header: string): string {
  const words = header.replace(/[([].*/s, "").match(/[\p{L}\p{N}_]+/gu) ?? [];
  return words.join("_");
}

function columnsOf(sheet: Sheet, table: ResolvedTable): Columns {
  const everyColumn = sheet.headers.map((name) => [shortName(name), { name, scale: 1, offset: 0 }] as const);
  const chosen = table.columns ? Object.entries(table.columns) : everyColumn.filter(([short]) => short !== "");
  const names = chosen.map(([short]) => short);
  const read = (short: string): Float64Array => {
    const matches = chosen.filter(([name]) => name === short);
    if (matches.length === 0) throw new InputError(unknownName("column", short, names));
    if (matches.length > 1) throw new InputError(`several columns go by "${short}"; tell them apart under columns`);
    const { name, scale, offset } = matches[0][1];
    return sheet.column(name).map((value) => scale * value + offset);
  };
  if (table.columns) names.forEach(read);

  const along = table.along ?? names[0] ?? "";
  const coordinates = read(along);
  if (coordinates.length < 2) throw new InputError("a table needs at least two rows of numbers");
  const way = Math.sign(coordinates[1] - coordinates[0]);
  const turn = coordinates.findIndex((value, i) => i > 0 && !(way * (value - coordinates[i - 1]) > 0));
  if (turn > 0) {
    const pair = `${coordinates[turn]} follows ${coordinates[turn - 1]}`;
    throw new InputError(`line ${sheet.lines[turn]}: "${along}" must rise or fall from row to row, but ${pair}`);
  }
  const values = (name: string): Float64Array => (way > 0 ? read(name) : read(name).reverse());
  const knots = values(along);
  const profiles = new Map<string, Profile>();
  const profile = (name: string): Profile => {
    if (!profiles.has(name))
      profiles.set(name, hermiteSpline(knots, values(name), monotoneSlopes(knots, values(name))));
    return profiles.get(name) as Profile;
  };
  return { along, knots, names, values, profile };
}

function gravityOf(formula: Formula, columns: Columns, constants: Readonly<Record<string, number>>): Profile {
  const { along, names, profile } = columns;
  const coordinate = POSITION[Math.max(0, ["x", "y", "z"].indexOf(along))];
  const words: readonly string[] = String(formula).match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];
  const stray = words.find((word) => ["x", "y", "z", "t"].includes(word) && word !== along);
  if (stray) throw new InputError(`it may use constants and the columns ${names.join(", ")}, but not ${stray}`);
  const used = names.filter((name) => words.includes(name) && !RESERVED.includes(name));
  const values = used.map((name) => [name, name === along ? coordinate : profile(name)(coordinate)]);
  const gravity = new Scope({ ...constants, ...Object.fromEntries(values) }).compile(formula);
  return (s) => substitute(gravity, new Map([[coordinate, s]]));
}

function referencePressure({ p, at }: Hydrostatic, columns: Columns): number {
  if (p === undefined && !columns.names.includes("p")) throw new InputError("give p, since the table has no column p");
  return p ?? (columns.values("p").at(at === "top" ? -1 : 0) as number);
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
      const columns = inFile(() => columnsOf(parseSheet(text, table.decimal), table));
      const { knots } = columns;
      // A column is read when first used, so that others may hold remarks or gaps.
      for (const column of columns.names) {
        this.#offer({ name: `${name}_${column}`, file, knots }, (s) => inFile(() => columns.profile(column))(s));
      }

      const { hydrostatic } = table;
      if (!hydrostatic) continue;
      const { from, at } = hydrostatic;
      const given = inFile(() => columns.profile(from));
      const gravity = atKey([...path, "hydrostatic", "gravity"], () =>
        gravityOf(hydrostatic.gravity, columns, constantsOf(define, Object.keys(tables)).all()),
      );
      const profiles = atKey([...path, "hydrostatic"], () =>
        balance(
          { knots, gravity, from, given, p: referencePressure(hydrostatic, columns), fromTop: at === "top" },
          eos,
        ),
      );
      for (const [key, profile] of Object.entries(profiles))
        this.#offer({ name: `${name}_${key}`, file, knots }, profile);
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

  #offer(source: Omit<Call, "argument">, profile: Profile): void {
    const call = (argument: Scalar): Scalar => {
      const value = profile(argument);
      this.#calls.set(value, { ...source, argument });
      return value;
    };
    this.functions[source.name] = { arity: [1, 1], call };
  }
}

function checkCall({ name, file, knots, argument }: Call, points: Float64Array, time: number): void {
  const [first, last] = [knots[0], knots[knots.length - 1]];
  const [values] = valuesAt([argument], points, time);
  const excess = values.map((value) => Math.max(first - value, value - last));
  const worst = excess.reduce((most, value, i) => (value > excess[most] ? i : most), 0);
  if (!(excess[worst] > RANGE_TOLERANCE * (last - first))) return;
  throw new InputError(
    `${name} is asked for its value at ${showNumber(values[worst])}, at the point ${showPoint(pointAt(points, worst))}` +
      `${time > 0 ? ` and t = ${time}` : ""}, but ${file} covers only ${first} to ${last}. ` +
      "Extend the table, or hold the argument within it by min and max",
  );
}
