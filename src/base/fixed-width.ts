// Tables whose columns are told apart by position, so that a cell may be blank.
interface Span {
  start: number;
  end: number;
}

const wordsOf = (line: string): (Span & { word: string })[] =>
  Array.from(line.matchAll(/\S+/g), ({ 0: word, index }) => ({ word, start: index, end: index + word.length }));

/**
 * Makes a function that splits a line into as many cells as the header has words. It gives undefined for a line with a
 * word that does not lie in exactly one column. `complete` are lines with no blank cell.
 */
export function columnSplitter(header: string, complete: readonly string[]): (line: string) => string[] | undefined {
  const columns: Span[] = wordsOf(header.replace(/^\s*#+/, (mark) => " ".repeat(mark.length)));
  for (const line of complete) {
    wordsOf(line).forEach(({ start, end }, i) => {
      if (columns[i]) columns[i] = { start: Math.min(columns[i].start, start), end: Math.max(columns[i].end, end) };
    });
  }
  const isAligned = columns.every(({ start }, i) => i === 0 || start > columns[i - 1].end);
  return (line) => {
    if (!isAligned || /[\t"]/.test(header + line)) return undefined;
    const cells = columns.map(() => "");
    for (const { word, start, end } of wordsOf(line)) {
      const under = columns.flatMap((column, i) => (start < column.end && end > column.start ? [i] : []));
      if (under.length !== 1 || cells[under[0]]) return undefined;
      cells[under[0]] = word;
    }
    return cells;
  };
}
