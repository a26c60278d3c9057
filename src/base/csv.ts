import { InputError } from "./errors.ts";
import { columnSplitter } from "./fixed-width.ts";
import { findUsualMarks, isMark } from "./missing.ts";
import { type DecimalMark, isNumeral, markOf, parseNumeral } from "./numerals.ts";
import { unknownName } from "./suggest.ts";

/** Columns of numbers under a header. */
export interface Sheet {
  readonly headers: readonly string[];
  /** The line of the file that each row is on. */
  readonly lines: readonly number[];
  /** Throws an `InputError` unless every row has a finite number there. */
  column(header: string): Float64Array;
  /** With NaN for a missing value: a declared mark, "NaN", or a blank in aligned columns or at either end of a column. */
  columnWithGaps(header: string): Float64Array;
  /** The lines above the header. */
  readonly title: string;
}

interface SheetOptions {
  /** The marks for missing values. Without them, the usual ones are noted. */
  readonly missing?: readonly number[];
  readonly onNote?: (note: string) => void;
  readonly firstLine?: number;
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

function* rowsOf(text: string, separator: string, firstLine = 1): Generator<Row> {
  const [gap, pad] = separator === " " ? [" \t", ""] : [separator, " *"];
  const cell = new RegExp(`${pad}(?:"((?:[^"]|""){0,1000})"${pad}|([^${gap}\n]*))([${gap}\n]|$)`, "y");
  for (let line = firstLine; cell.lastIndex < text.length; line++) {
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

/** A title or a footer may hold numbers too, but among more words. */
const isData = (row: Row): boolean => numeralsIn(row) >= Math.max(2, row.cells.filter(Boolean).length / 2);

/** The one that makes the longest run of rows of numbers, and the cleanest. */
function findSeparator(text: string): string {
  const samples = SEPARATORS.map((separator) =>
    Array.from(rowsOf(text.slice(0, SAMPLE_LENGTH), separator)).filter(({ isRemark }) => !isRemark),
  );
  const scoreOf = (row: Row): number => (numeralsIn(row) >= 2 ? 1 + numeralsIn(row) / row.cells.length : 0);
  const scores = samples.map((rows) => {
    const [first, last] = [findData(rows), rows.findLastIndex(isData)];
    return (first < 0 ? rows : rows.slice(first, last + 1)).reduce((score, row) => score + scoreOf(row), 0);
  });
  // Tabs are white space too, but only they keep the words of a header together.
  const best = SEPARATORS[scores.indexOf(Math.max(...scores))];
  const hasTabs = samples[1].filter(isData).length > 0.8 * samples[4].filter(isData).length;
  return best === " " && hasTabs ? "\t" : best;
}

/** The first row that is surely data, and not a title: it is all numbers, or the next row is data too. */
function findData(rows: readonly Row[]): number {
  const isSure = (row: Row, next?: Row): boolean => numeralsIn(row) === row.cells.length || !next || isData(next);
  return rows.findIndex((row, i) => !row.isRemark && isData(row) && isSure(row, rows[i + 1]));
}

const isUnits = ({ cells }: Row): boolean => cells.every((cell) => UNIT.test(cell));

function withoutFooter(body: Row[], header: Row): Row[] {
  const isText = ({ cells }: Row): boolean => /^[\p{L}<`]/u.test(cells[0]);
  const end = body.findLastIndex((row) => !isText(row)) + 1;
  // Rows that all begin with a label have no footer but lines without numbers.
  const isFooter = (row: Row): boolean =>
    numeralsIn(row) === 0 ||
    (end > 0 && numeralsIn(row) <= row.cells.length / 2 && row.cells.length !== header.cells.length);
  const last = body.findLastIndex((row, i) => i < end || !isFooter(row));
  return body.slice(0, end > 0 && end < body.length && numeralsIn(body[end]) === 0 ? end : last + 1);
}

/** Titles may come before the header, units between it and the numbers, and lines of text after them. */
function findParts(rows: readonly Row[]): { header: Row; body: Row[] } {
  let [header, start] = [undefined as Row | undefined, 0];
  const firstData = findData(rows);
  for (const [i, row] of rows.entries()) {
    const numerals = numeralsIn(row);
    if (numerals >= 2 && !row.isRemark && header && i >= firstData) {
      // What seemed the header may be a title above one that is behind a #.
      const fits = ({ cells }: Row): boolean => cells.length === row.cells.length;
      const remark = rows.slice(start, i).findLast((each) => each.isRemark && numeralsIn(each) === 0 && fits(each));
      if (remark && !fits(header)) [header, start] = [remark, rows.indexOf(remark) + 1];
      const body = rows.slice(start).filter(({ isRemark }) => !isRemark);
      return { header, body: withoutFooter(body, header) };
    }
    if (numerals > 0) continue;
    if (header && isUnits(row) && header.cells.length >= row.cells.length) start = i + 1;
    else if (row.cells.length >= 2 && !(row.isRemark && header?.isRemark === false)) [header, start] = [row, i + 1];
  }
  throw new InputError("expected a header that names two or more columns, and then rows of numbers");
}

/** Puts blanks into the short rows of a table that is parted by spaces, going by where their values stand. */
function alignRows(body: readonly Row[], header: Row, lineAt: (line: number) => string): Row[] {
  const isShort = ({ cells }: Row): boolean => cells.length < header.cells.length;
  const complete = body.flatMap((row) => (isShort(row) ? [] : [lineAt(row.line)]));
  const split = columnSplitter(lineAt(header.line), complete);
  return body.map((row) => {
    const cells = isShort(row) ? split(lineAt(row.line)) : row.cells;
    if (cells) return { ...row, cells };
    throw new InputError(
      `line ${row.line} has fewer values than the header on line ${header.line} has words, and they do not line up under them`,
    );
  });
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
export function parseSheet(given: string, decimal?: DecimalMark, options: SheetOptions = {}): Sheet {
  const { missing, onNote, firstLine = 1 } = options;
  // Text copied from a web page has no-break spaces. One alone between digits groups thousands.
  const text = given.replace(/(?<!\d)\u00a0|\u00a0(?!\d)/g, " ");
  const separator = findSeparator(text);
  const rows: Row[] = [];
  for (const row of rowsOf(text, separator, firstLine)) {
    // Titles and headers do not count.
    if (rows.push(row) > MAX_ROWS + 100) throw new InputError(`it has more than the limit of ${MAX_ROWS} rows`);
  }
  let { header, body } = findParts(rows);
  const long = body.find(({ cells }) => cells.length > header.cells.length);
  if (long) {
    const advice = separator === "," ? ". Are there commas within numbers?" : "";
    throw new InputError(
      `line ${long.line} has ${long.cells.length} values, but the header on line ${header.line} has ${header.cells.length}${advice}`,
    );
  }
  const isAligned = separator === " " && body.some(({ cells }) => cells.length < header.cells.length);
  const lines = text.split("\n", isAligned ? undefined : header.line);
  if (isAligned) body = alignRows(body, header, (line) => lines[line - firstLine]);
  const mark = decimal ?? findMark(body, separator);
  const headers = header.cells.map((cell) => cell.replace(/\s+/g, " "));

  const noted = new Set<number>();
  const read = (name: string, hasGaps: boolean): Float64Array => {
    const index = findColumn(headers, name);
    const isFilled = ({ cells }: Row): boolean => Boolean(cells[index]);
    const [first, last] = [body.findIndex(isFilled), body.findLastIndex(isFilled)];
    const values = Float64Array.from(body, (row, i) => {
      if (hasGaps && first >= 0 && !isFilled(row) && (isAligned || i < first || i > last)) return NaN;
      if (hasGaps && /^[-+]?nan$/i.test(row.cells[index] ?? "")) return NaN;
      const value = numberIn(row.cells[index] ?? "", mark, `line ${row.line}, "${name}"`);
      return hasGaps && missing?.some((declared) => isMark(value, declared)) ? NaN : value;
    });
    for (const value of onNote && !missing && !noted.has(index) ? findUsualMarks(values) : []) {
      const { line } = body[values.indexOf(value)];
      const cure = hasGaps ? `To leave such rows out, set missing: ${value}` : "If it is one, remove such rows";
      onNote?.(`line ${line}, "${name}": ${value} is used as data, but is a usual mark for a missing value. ${cure}`);
    }
    noted.add(index);
    return values;
  };
  return {
    headers,
    title: lines.slice(0, header.line - firstLine).join("\n"),
    lines: body.map(({ line }) => line),
    column: (name) => read(name, false),
    columnWithGaps: (name) => read(name, true),
  };
}
