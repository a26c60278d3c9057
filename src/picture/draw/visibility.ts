import type { Point } from "../../mesh/mesh.ts";
import type { Projection } from "../camera.ts";
import { EMPTY, Raster } from "../raster.ts";
import type { Layer } from "../scene.ts";
import { atCorners, atPoints, type Cut, INSIDE, type Surface, surfaceOf } from "../surface.ts";
import type { View } from "../view.ts";
import { contains, type Pixel } from "./canvas.ts";
import { levelOf } from "./paint.ts";

interface Hit {
  readonly cell: number;
  /** Or `INSIDE`. */
  readonly patch: number;
  readonly point: Point;
  /** The index in the raster. */
  readonly sample: number;
}

/** A cutaway loses the half that is nearer to the eye. */
function cutOf({ solid, slice, hidden }: View, toward: Point): Cut {
  if (solid === "surface") return { hidden };
  return { plane: slice, hidden, side: solid === "slice" ? undefined : toward[slice.axis] > 0 ? -1 : 1 };
}

/** What is seen of one layer at each pixel of its frame. */
export class Visibility {
  readonly surface: Surface;
  readonly raster: Raster;

  constructor(
    readonly layer: Layer,
    readonly view: View,
    readonly projection: Projection,
    private readonly detail: number,
  ) {
    const { geometry, field } = layer;
    const { frame, basis } = projection;
    this.surface = surfaceOf(geometry, cutOf(view, basis.toward));
    const smoothed = view.smooth && field ? atPoints(geometry, field.values).map((v) => levelOf(field, v)) : undefined;
    this.raster = new Raster(this.surface, atCorners(this.surface, projection.toRaster(geometry.points, detail), 3), {
      width: Math.ceil(frame.width * detail),
      height: Math.ceil(frame.height * detail),
      levels: smoothed && atCorners(this.surface, smoothed, 1),
      boundaryIsBackdrop: view.solid === "slice",
    });
  }

  /** Whether a hit shows the field, rather than the name of a boundary or a backdrop. */
  showsField({ patch }: Hit): boolean {
    return patch === INSIDE || !(this.view.boundaries || this.view.solid === "slice");
  }

  at([x, y]: Pixel): Hit | undefined {
    const { raster, surface, projection, detail } = this;
    const { frame } = projection;
    if (!contains(frame, [x, y])) return undefined;
    const sample = Math.floor((y - frame.y) * detail) * raster.width + Math.floor((x - frame.x) * detail);
    const polygon = raster.polygon[sample];
    if (polygon === EMPTY) return undefined;
    const point = projection.toSpace(x, y, raster.nearness[sample] / detail);
    return { cell: surface.cell[polygon], patch: surface.patch[polygon], point, sample };
  }

  /** What is seen on a square lattice of pixels. */
  survey(spacing: number): (Hit & { readonly pixel: Pixel })[] {
    const { x, y, width, height } = this.projection.frame;
    const margin = (length: number): number => ((length % spacing) + spacing) / 2 + 0.25;
    const hits = [];
    for (let row = y + margin(height); row < y + height; row += spacing) {
      for (let column = x + margin(width); column < x + width; column += spacing) {
        const hit = this.at([column, row]);
        if (hit) hits.push({ ...hit, pixel: [column, row] as const });
      }
    }
    return hits;
  }
}
