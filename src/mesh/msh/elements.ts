import { ElementList } from "../build/draft.ts";
import type { CapacityCheck } from "../cell-counts.ts";
import type { Shape } from "../shapes.ts";
import { ELEMENT_TYPES, type ElementType } from "./element-types.ts";
import { checkCount, type MshInput, readBlocks, readTag, readTotals } from "./format.ts";
import type { Nodes } from "./nodes.ts";

/** Where some elements belong. 0 stands for none; only version 2 gives the physical group with the element. */
export interface Origin {
  readonly entity: number;
  readonly group: number;
}

/** The elements of one dimension. Their `label` is an index into `origins`. */
export class Layer {
  readonly elements: ElementList = new ElementList();
  readonly origins: Origin[] = [];
  /** What the heads of blocks have announced so far, in version 4. */
  readonly cellCounts: Map<Shape, number> = new Map();
  curvedCount: number = 0;
  private readonly labels: Map<string, number> = new Map();
  private latest: number = -1;

  labelOf(entity: number, group: number): number {
    const previous = this.origins.at(this.latest);
    if (previous?.entity === entity && previous.group === group) return this.latest;
    const key = `${entity} ${group}`;
    this.latest = this.labels.get(key) ?? this.origins.push({ entity, group }) - 1;
    this.labels.set(key, this.latest);
    return this.latest;
  }
}

class ElementReader {
  /** One for each dimension, 0 to 3. */
  readonly layers: readonly Layer[] = Array.from({ length: 4 }, () => new Layer());
  private readonly corners: Int32Array = new Int32Array(8);
  private readonly input: MshInput;
  private readonly nodes: Nodes;

  constructor(input: MshInput, nodes: Nodes) {
    this.input = input;
    this.nodes = nodes;
  }

  readVersion2(total: number): void {
    const { file, values } = this.input;
    for (let left = total; left > 0; ) {
      if (file.isBinary) {
        const type = this.typeOf(values.int("an element type"));
        const count = values.int("the size of a block");
        if (count < 1 || count > left) file.fail(`expected a block of 1 to ${left} elements, found one of ${count}`);
        const tagCount = values.int("the number of tags");
        this.makeRoom(type, left);
        for (let k = 0; k < count; k++) this.readTagged(values.int("an element's number"), type, tagCount);
        left -= count;
      } else {
        values.beginRecord();
        const id = values.int("an element's number");
        const type = this.typeOf(values.int("an element type"));
        this.makeRoom(type, left);
        this.readTagged(id, type, values.int("the number of tags"));
        left--;
      }
    }
  }

  readVersion4(blocks: number, total: number, checkCapacity?: CapacityCheck): void {
    const { input } = this;
    readBlocks(input, blocks, total, ({ dimension, entity, kind, count }) => {
      const type = this.typeOf(kind);
      if (type.shape.dimension !== dimension) {
        input.file.fail(`a block of dimension ${dimension} holds elements of type ${kind} (${type.shape.name})`);
      }
      const layer = this.layers[dimension];
      const label = layer.labelOf(entity, 0);
      checkCount(input, count, "cell");
      checkCapacity?.(layer.cellCounts.set(type.shape, (layer.cellCounts.get(type.shape) ?? 0) + count));
      layer.elements.reserve(count, type.shape);
      for (let k = 0; k < count; k++) {
        input.values.beginRecord();
        this.readCorners(readTag(input, "an element's number"), type, label);
      }
    });
  }

  /** Version 2 does not say how many elements have each dimension. Room that stays empty is never paged in. */
  private makeRoom({ shape }: ElementType, atMost: number): void {
    const { elements } = this.layers[shape.dimension];
    if (elements.count === 0) elements.reserve(atMost, shape);
  }

  private typeOf(code: number): ElementType {
    const known = "points, segments, triangles, quadrilaterals, tetrahedra, hexahedra, prisms and pyramids";
    return ELEMENT_TYPES.get(code) ?? this.input.file.fail(`element type ${code} is none of Gmsh's ${known}`);
  }

  /** The tags of version 2 are the physical group, the entity, and then partitions. */
  private readTagged(id: number, type: ElementType, tagCount: number): void {
    const { file, values } = this.input;
    if (tagCount < 0) file.fail(`expected the number of tags, found ${tagCount}`);
    const group = tagCount > 0 ? Math.abs(values.int("a physical group")) : 0;
    const entity = tagCount > 1 ? values.int("an entity's tag") : 0;
    for (let k = 2; k < tagCount; k++) values.int("a partition");
    this.readCorners(id, type, this.layers[type.shape.dimension].labelOf(entity, group));
  }

  private readCorners(id: number, { shape, nodeCount, cornerOrder }: ElementType, label: number): void {
    const { input, corners } = this;
    for (let k = 0; k < nodeCount; k++) {
      const tag = readTag(input, "a node of an element");
      const point = this.nodes.pointOf(tag);
      if (point < 0) input.file.fail(`element ${id} uses node ${tag}, which is not in $Nodes`);
      if (k < shape.cornerCount) corners[cornerOrder[k]] = point;
    }
    input.values.endRecord();
    const layer = this.layers[shape.dimension];
    layer.elements.add(shape, corners, label, id < 2 ** 32 ? id : 0);
    if (nodeCount > shape.cornerCount) layer.curvedCount++;
  }
}

/** Reads the body of $Elements into one layer for each dimension, 0 to 3. */
export function readElements(input: MshInput, nodes: Nodes, checkCapacity?: CapacityCheck): readonly Layer[] {
  const { blocks, total } = readTotals(input, "element");
  const reader = new ElementReader(input, nodes);
  if (input.version === 2.2) reader.readVersion2(total);
  else reader.readVersion4(blocks, total, checkCapacity);
  return reader.layers;
}
