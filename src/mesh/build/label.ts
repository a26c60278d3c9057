import { CornerTable } from "../corner-table.ts";
import { cellCorners, sideCorners } from "../shapes.ts";
import { counted } from "../wording.ts";
import { cellOf, halvesOf, indexOf, tabulateSides } from "./connect.ts";
import type { Draft, Label } from "./draft.ts";

const UNNAMED = "unnamed";

export interface Labelling {
  readonly labels: readonly Label[];
  /** An index into `labels` for each free side. */
  readonly labelOf: Int32Array;
  readonly notes: readonly string[];
}

/** Finds the free sides that an element lies on, also where one is a quadrilateral and the other a triangle. */
function sideFinder(draft: Draft, free: Int32Array): (element: Int32Array) => number[] {
  const whole = tabulateSides(draft, free);
  let halves: CornerTable | undefined;
  const tabulateHalves = (): CornerTable => {
    const table = new CornerTable(4 * free.length, 3);
    const corners = new Int32Array(4);
    free.forEach((side, i) => {
      for (const half of halvesOf(draft, side)) {
        table.add(i, corners, sideCorners(corners, draft.cells, cellOf(half), indexOf(half)));
      }
    });
    return table;
  };
  return (element) => {
    const side = whole.get(element);
    if (side >= 0) return [side];
    if (element.length === 4) {
      return [0, 1, 2, 3].map((omit) => whole.get(element.filter((_, k) => k !== omit))).filter((i) => i >= 0);
    }
    if (element.length < 3) return [];
    halves ??= tabulateHalves();
    return [halves.get(element)].filter((i) => i >= 0);
  };
}

/** Names the free sides after the elements on them. Of several names a side takes the one with the fewest elements. */
export function labelBoundary(draft: Draft, free: Int32Array): Labelling {
  const { boundary } = draft;
  const labels = draft.labels.some(({ name }) => name === UNNAMED)
    ? draft.labels
    : [...draft.labels, { name: UNNAMED }];
  const size = new Int32Array(labels.length);
  for (let element = 0; element < boundary.count; element++) size[boundary.label[element]]++;

  const sidesUnder = sideFinder(draft, free);
  const labelOf = new Int32Array(free.length).fill(-1);
  const inside = new Int32Array(labels.length);
  const overruled = new Map<number, number>();
  for (let element = 0; element < boundary.count; element++) {
    const label = boundary.label[element];
    const sides = sidesUnder(cellCorners(boundary, element));
    if (sides.length === 0) inside[label]++;
    for (const side of sides) {
      const rival = labelOf[side];
      const wins = rival < 0 || (size[label] - size[rival] || label - rival) < 0;
      if (wins) labelOf[side] = label;
      if (rival >= 0 && rival !== label) overruled.set(wins ? rival : label, labelOf[side]);
    }
  }

  const notes = Array.from(overruled, ([loser, winner]) => {
    return `faces that are in both "${labels[loser].name}" and "${labels[winner].name}" belong to "${labels[winner].name}"`;
  });
  labels.forEach(({ name, groups }, label) => {
    if (!groups || inside[label] === 0) return;
    notes.push(
      `ignored ${counted(inside[label], "face")} of "${name}" not on the boundary: interior faces stay interior`,
    );
  });
  const unnamed = labels.findIndex(({ name }) => name === UNNAMED);
  return { labels, labelOf: labelOf.map((label) => (label < 0 ? unnamed : label)), notes };
}
