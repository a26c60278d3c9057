import { InputError } from "./errors.ts";
import { type DecimalMark, isNumeral, markOf, parseNumeral } from "./numerals.ts";
import { unknownName } from "./suggest.ts";

/** Columns of numbers under a header. */
export interface Sheet {
  readonly headers: readonly string[];
  /** The line of the file that each row is on. */
  readonly lines: readonly number[];
  /** Throws an `InputError` unless every row has a finite number there. */
  column(header: string): Float64Array;
}

interface Row {
  readonly line: number;
  /** Trimmed, and without the empty ones at the end. */
  readonly cells: readonly string[];
  /** Whether it began with #. A header may; other such rows are remarks. */
  readonly isRemark: boolean;
}

const SEPARATORS = [";", "\t", ",", "|", " "];
const SAMPLE_LENGTH = 100_000;
const MAX_ROWS = 2_000_000;
const UNIT = /^(|[-=]+|1|%|[([].*[)\]]|°.*|(1|\p{L}.*)\/\p{L}.*|[kc]?m|k?g|[hk]?Pa|m?bar|mb|[KC]|deg\w*|s|kt|knots?)$/u;

function* rowsOf(text: string, separator: string): Generator<Row> {
  const [gap, pad] = separator === " " ? [" \t", ""] : [separator, " *"];
  const cell = new RegExp(`${pad}(?:"((?:[^"]|""){0,1000})"${pad}|([^${gap}\n]*))([${gap}\n]|$)`, "y");
  for (let line = 1; cell.lastIndex < text.length; line++) {
    const [cells, first] = [[] as string[], line];
    for (let end = separator; end !== "\n" && end !== ""; ) {
      const [, quoted, plain, after] = cell.exec(text) as RegExpExecArray;
      line += quoted ? quoted.split("\n").length - 1 : 0;
      if (plain !== "" || separator !== " ") cells.push((plain ?? quoted.replaceAll('""', '"')).trim());
      end = after;
    }
    const isRemark = cells[0]?.startsWith("#") ?? false;
    if (isRemark) cells[0] = cells[0].replace(/^#+\s*/, "");
    if (isRemark && cells[0] === "") cells.shift();
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) yield { line: first, cells, isRemark };
  }
}

const numeralsIn = ({ cells }: Row): number => cells.filter(isNumeral).length;

/** The one that makes the most rows of numbers, and the cleanest. */
function findSeparator(text: string): string {
  const scores = SEPARATORS.map((separator) =>
    Array.from(rowsOf(text.slice(0, SAMPLE_LENGTH), separator))
      .filter((row) => numeralsIn(row) >= 2)
      .reduce((score, row) => score + 1 + numeralsIn(row) / row.cells.length, 0),
  );
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

const isUnits = ({ cells }: Row): boolean => cells.every((cell) => UNIT.test(cell));

/** Titles may come before the header, units between it and the numbers, and lines of text after them. */
function findParts(rows: readonly Row[]): { header: Row; body: Row[] } {
  let [header, start] = [undefined as Row | undefined, 0];
  for (const [i, row] of rows.entries()) {
    const numerals = numeralsIn(row);
    if (numerals >= 2 && !row.isRemark && header) {
      const body = rows.slice(start).filter(({ isRemark }) => !isRemark);
      const isFooter = (last: Row): boolean => numeralsIn(last) === 0 && /^\p{L}/u.test(last.cells[0]);
      return { header, body: body.slice(0, body.findLastIndex((last) => !isFooter(last)) + 1) };
    }
    if (numerals > 0) continue;
    if (header && isUnits(row) && header.cells.length >= row.cells.length) start = i + 1;
    else if (row.cells.length >= 2 && !(row.isRemark && header?.isRemark === false)) [header, start] = [row, i + 1];
  }
  throw new InputError("expected a header that names two or more columns, and then rows of numbers");
}

function findMark(body: readonly Row[], separator: string): DecimalMark | undefined {
  for (const { cells } of body) {
    for (const cell of cells) if (markOf(cell)) return markOf(cell);
  }
  // Semicolons part the cells where commas are decimal, and 1.234 may then be a whole number.
  return separator === ";" || body.some(({ cells }) => cells.some((cell) => cell.includes(","))) ? undefined : "point";
}

function numberIn(cell: string, mark: DecimalMark | undefined, place: string): number {
  const value = parseNumeral(cell, mark ?? "point");
  if (!Number.isFinite(value)) {
    const expected = isNumeral(cell) && Number.isNaN(value) ? `number with a decimal ${mark}` : "finite number";
    throw new InputError(`${place}: expected a ${expected} but found ${cell ? `"${cell.slice(0, 40)}"` : "nothing"}`);
  }
  const other = mark ? value : parseNumeral(cell, "comma");
  if (other === value) return value;
  throw new InputError(`${place}: "${cell}" may be ${value} or ${other}; set the table's decimal to point or comma`);
}

const simplified = (header: string): string => header.normalize("NFKC").replace(/\s/g, "").toLowerCase();

/** Capitals and spacing count only where they tell two columns apart. */
function findColumn(headers: readonly string[], name: string): number {
  const exact = headers.filter((header) => header === name);
  const matches = exact.length > 0 ? exact : headers.filter((header) => simplified(header) === simplified(name));
  if (matches.length === 0) throw new InputError(unknownName("column", name, headers));
  if (matches.length > 1) throw new InputError(`two columns are called "${name}"`);
  return headers.indexOf(matches[0]);
}

/** Reads a table as programs and spreadsheets save it. What is in doubt is refused, with its line. */
export function parseSheet(text: string, decimal?: DecimalMark): Sheet {
  const separator = findSeparator(text);
  const rows: Row[] = [];
  for (const row of rowsOf(text, separator)) {
    if (rows.push(row) > MAX_ROWS) throw new InputError(`it has more than the limit of ${MAX_ROWS} rows`);
  }
  const { header, body } = findParts(rows);
  const long = body.find(({ cells }) => cells.length > header.cells.length);
  if (long) {
    const advice = separator === "," ? ". Are there commas within numbers?" : "";
    throw new InputError(
      `line ${long.line} has ${long.cells.length} values, but the header on line ${header.line} has ${header.cells.length}${advice}`,
    );
  }
  const short = separator === " " && body.find(({ cells }) => cells.length < header.cells.length);
  if (short)
    throw new InputError(`line ${short.line} has fewer values than the header on line ${header.line} has words`);

  const mark = decimal ?? findMark(body, separator);
  const headers = header.cells.map((cell) => cell.replace(/\s+/g, " "));
  return {
    headers,
    lines: body.map(({ line }) => line),
    column(name) {
      const index = findColumn(headers, name);
      return Float64Array.from(body, ({ line, cells }) =>
        numberIn(cells[index] ?? "", mark, `line ${line}, "${name}"`),
      );
    },
  };
}
