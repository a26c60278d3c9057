import { InputError } from "../../base/errors.ts";
import { type Draft, ElementList, type Label } from "../build/draft.ts";
import { CornerTable } from "../corner-table.ts";
import { cellCorners, SHAPE_OF_TYPE } from "../shapes.ts";
import { counted } from "../wording.ts";
import type { Layer, Origin } from "./elements.ts";
import type { Groups } from "./groups.ts";

const ENTITY_KINDS = ["point", "curve", "surface", "volume"];

/** Version 2 lists a cell once for each of its groups. */
function distinctCells({ elements, origins }: Layer): ElementList {
  if (origins.every(({ group }) => group === origins[0].group)) return elements;
  const seen = new CornerTable(elements.count, 8);
  const distinct = new ElementList();
  for (let element = 0; element < elements.count; element++) {
    const corners = cellCorners(elements, element);
    if (!seen.add(element, corners)) continue;
    distinct.add(SHAPE_OF_TYPE[elements.cellType[element]], corners, 0, elements.id[element]);
  }
  return distinct;
}

/** One of the names that boundary elements bear: a group's, or failing that their entity's. */
interface Naming {
  readonly name: string;
  readonly isGroup: boolean;
  readonly number: number;
}

function namingsOf({ entity, group }: Origin, dimension: number, groups: Groups): Naming[] {
  const known = groups.entities[dimension].get(entity);
  if (known?.isSeam) return [];
  const numbers = group === 0 ? (known?.groups ?? []) : [group];
  if (numbers.length > 0) {
    return numbers.map((number) => ({
      name: groups.names[dimension].get(number) ?? String(number),
      isGroup: true,
      number,
    }));
  }
  const number = known?.tag ?? entity;
  return number > 0 ? [{ name: `${ENTITY_KINDS[dimension]}_${number}`, isGroup: false, number }] : [];
}

/** Groups come first, by number, then entities. Groups with one name make one patch. */
function labelsOf(namings: readonly Naming[]): Label[] {
  const numbers = new Map<string, Set<number>>();
  const sorted = namings.toSorted((a, b) => Number(b.isGroup) - Number(a.isGroup) || a.number - b.number);
  for (const { name, isGroup, number } of sorted) {
    const groups = numbers.get(name) ?? new Set();
    numbers.set(name, isGroup ? groups.add(number) : groups);
  }
  return Array.from(numbers, ([name, groups]) => (groups.size > 0 ? { name, groups: [...groups] } : { name }));
}

function nameBoundary(
  { elements, origins }: Layer,
  dimension: number,
  groups: Groups,
): Pick<Draft, "boundary" | "labels"> {
  const namings = origins.map((origin) => namingsOf(origin, dimension, groups));
  const labels = labelsOf(namings.flat());
  const indexOf = new Map(labels.map(({ name }, index) => [name, index]));
  const boundary = new ElementList();
  for (let element = 0; element < elements.count; element++) {
    for (const { name } of namings[elements.label[element]]) {
      boundary.add(SHAPE_OF_TYPE[elements.cellType[element]], cellCorners(elements, element), indexOf.get(name));
    }
  }
  return { boundary, labels };
}

/** The elements of the highest dimension are the cells, and those one lower name the boundary. */
export function assemble(
  points: Float64Array,
  layers: readonly Layer[],
  groups: Groups,
): { draft: Draft; notes: string[] } {
  const dimension = layers.findLastIndex(({ elements }) => elements.count > 0);
  if (dimension < 1)
    throw new InputError("the file has no cells. Mesh the model before saving it, with gmsh -2 or gmsh -3");
  const notes = [...groups.notes];
  const { curvedCount } = layers[dimension];
  if (curvedCount > 0)
    notes.push(`took ${counted(curvedCount, "curved element")} by the corners only, with straight sides`);
  const highest = groups.entities.findLastIndex(({ size }) => size > 0);
  if (highest > dimension) {
    notes.push(
      `the mesh is ${dimension}D, but the model has a ${ENTITY_KINDS[highest]}: is it meshed, and in a physical group?`,
    );
  }
  const cells = distinctCells(layers[dimension]);
  return { draft: { points, cells, ...nameBoundary(layers[dimension - 1], dimension - 1, groups) }, notes };
}
