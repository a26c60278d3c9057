import { type MshInput, readBlocks, readDimension, readTag, readTotals } from "./format.ts";

export interface Nodes {
  readonly points: Float64Array;
  /** The point with this tag, or -1. */
  readonly pointOf: (tag: number) => number;
}

function positionIn(sorted: Float64Array, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : -1;
}

/** Tags index a table directly, unless they are so sparse that it would be huge. Then their rank does. */
function indexTags({ file }: MshInput, tags: Float64Array): Nodes["pointOf"] {
  const highest = tags.reduce((a, b) => Math.max(a, b), 0);
  const sorted = highest > 8 * tags.length + 1024 ? tags.toSorted() : undefined;
  const slotOf = (tag: number): number => (sorted ? positionIn(sorted, tag) : tag);
  const table = new Int32Array(sorted ? tags.length : highest + 1).fill(-1);
  for (let point = 0; point < tags.length; point++) {
    const slot = slotOf(tags[point]);
    if (table[slot] >= 0) file.fail(`two nodes have the tag ${tags[point]}`);
    table[slot] = point;
  }
  return (tag) => {
    const slot = slotOf(tag);
    return slot >= 0 && slot < table.length ? table[slot] : -1;
  };
}

/** Reads the body of $Nodes, or of version 2's $ParametricNodes. */
export function readNodes(input: MshInput): Nodes {
  const { version, file, values } = input;
  const { blocks, total } = readTotals(input, "node");
  const tags = new Float64Array(total);
  const points = new Float64Array(3 * total);
  const inlineEntity = file.section === "ParametricNodes";
  let count = 0;

  const readNodeTag = (point: number): void => {
    tags[point] = readTag(input, "a node's tag");
    if (tags[point] < 0) file.fail(`expected a node's tag, found ${tags[point]}`);
  };
  const readNode = (blockParameters: number): void => {
    values.beginRecord();
    if (version !== 4.1) readNodeTag(count);
    for (let axis = 0; axis < 3; axis++) {
      const value = values.real("a coordinate");
      if (!Number.isFinite(value)) file.fail(`node ${tags[count]} has the coordinate ${value}`);
      points[3 * count + axis] = value;
    }
    // Version 2 gives parameters on curves and surfaces only.
    const parameters = inlineEntity ? readDimension(input) % 3 : blockParameters;
    if (inlineEntity) values.int("an entity's tag");
    for (let k = 0; k < parameters; k++) values.real("a parametric coordinate");
    values.endRecord();
    count++;
  };

  if (version === 2.2) {
    while (count < total) readNode(0);
  } else {
    readBlocks(input, blocks, total, (block) => {
      if (block.kind !== 0 && block.kind !== 1) file.fail(`expected 0 or 1 for "parametric", found ${block.kind}`);
      if (version === 4.1) for (let k = 0; k < block.count; k++) readNodeTag(count + k);
      for (let k = 0; k < block.count; k++) readNode(block.kind * block.dimension);
    });
  }
  return { points, pointOf: indexTags(input, tags) };
}
