// GeoTIFF, through the package geotiff. Only the part under the mesh is read, since published tiles are large.

import { statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { withLibrary } from "../../base/subprocess.ts";
import { f } from "../../formula/notation.ts";
import type { Bounds } from "../../mesh/vector.ts";
import type { Terrain } from "./heights.ts";
import { type MissingOptions, rasterTerrain } from "./raster.ts";

export const isGeoTiff = (path: string): boolean => /\.(geo|g)?tiff?$/i.test(path);

const MOST_PIXELS = 50e6;
/** The GeoTIFF standard's codes. */
const [GEOGRAPHIC, FEET] = [2, [9002, 9003]];

/** The pixels along one axis: the centre of the first, the step, their number, and which of them were read. */
interface Extent {
  readonly origin: number;
  readonly step: number;
  readonly count: number;
  readonly first: number;
  readonly end: number;
}

interface Window {
  readonly extents: readonly Extent[];
  readonly values: ArrayLike<number>;
  readonly noData: number | null;
  readonly scale: number;
  readonly offset: number;
  readonly keys: Partial<Record<string, number>>;
}

/** Runs in another process. */
async function readWindow(
  { fromFile }: typeof import("geotiff"),
  { path, bytes, min, max, most }: Bounds & { path: string; bytes: number; most: number },
): Promise<Window> {
  const damaged = (error: Error): never => {
    const cure = /compression/.test(error.message)
      ? "Repack it with: gdal_translate -co COMPRESS=DEFLATE"
      : "Is it damaged or cut short?";
    throw new Error(`it cannot be read as a TIFF file (${error.message ?? error}). ${cure}`);
  };
  const image = await fromFile(path)
    .then((file) => file.getImage())
    .catch(damaged);
  const tag = async (name: Parameters<typeof image.fileDirectory.hasTag>[0]): Promise<number[] | undefined> =>
    image.fileDirectory.hasTag(name) ? Array.from(await image.fileDirectory.loadValue(name), Number) : undefined;
  // The library takes bytes beyond the end of the file for zeros.
  const starts = (await tag(image.isTiled ? "TileOffsets" : "StripOffsets")) ?? [];
  const lengths = (await tag(image.isTiled ? "TileByteCounts" : "StripByteCounts")) ?? [];
  if (starts.some((start, i) => start + lengths[i] > bytes)) damaged(new Error("its pixels lie beyond its end"));
  const [matrix, size, tie] = [
    await tag("ModelTransformation"),
    await tag("ModelPixelScale"),
    await tag("ModelTiepoint"),
  ];
  let axes: number[][];
  if (size && tie) {
    axes = [size[0], -size[1]].map((step, axis) => [tie[3 + axis] - tie[axis] * step, step]);
  } else if (matrix && matrix[1] === 0 && matrix[4] === 0) {
    axes = [
      [matrix[3], matrix[0]],
      [matrix[7], matrix[5]],
    ];
  } else {
    const problem = matrix || tie ? "its rows do not run along x" : "it does not say where on the ground it lies";
    throw new Error(`${problem}. Make a north-up GeoTIFF of it, as with: gdalwarp in.tif out.tif`);
  }
  if (image.getSamplesPerPixel() > 2) {
    throw new Error(
      `it has ${image.getSamplesPerPixel()} bands, as a picture does. Keep one with: gdal_translate -b 1`,
    );
  }
  const keys = image.getGeoKeys() ?? {};
  // Unless a pixel is a point, coordinates refer to its corner.
  const half = keys.GTRasterTypeGeoKey === 2 ? 0 : 0.5;
  const extents = [image.getWidth(), image.getHeight()].map((count, axis) => {
    const [corner, step] = axes[axis];
    const origin = corner + half * step;
    if (count < 2 || !Number.isFinite(origin / step)) throw new Error("it needs 2 by 2 pixels of a finite size");
    const ends = [min[axis], max[axis]].map((end) => (end - origin) / step);
    // A margin keeps the spline under the mesh as the whole raster would give it.
    const first = Math.max(0, Math.min(count - 2, Math.floor(Math.min(...ends)) - 3));
    return { origin, step, count, first, end: Math.min(count, Math.max(first + 2, Math.ceil(Math.max(...ends)) + 4)) };
  });
  const [x, y] = extents;
  const pixels = (x.end - x.first) * (y.end - y.first);
  if (pixels > most) {
    throw new Error(`${pixels} pixels lie under the mesh, and the limit is ${most}. Coarsen it with: gdalwarp -tr`);
  }
  const [values] = await image.readRasters({ window: [x.first, y.first, x.end, y.end], samples: [0] }).catch(damaged);
  const { SCALE = 1, OFFSET = 0 } = (await image.getGDALMetadata(0)) ?? {};
  return { extents, values, noData: image.getGDALNoData(), scale: Number(SCALE), offset: Number(OFFSET), keys };
}

export function readGeoTiff(path: string, bounds: Bounds, options: MissingOptions): Terrain {
  const input = { path: resolve(path), bytes: statSync(path).size, ...bounds, most: MOST_PIXELS };
  const { extents, values, noData, scale, offset, keys } = withLibrary("geotiff", readWindow, input);
  const cover = extents.map(({ origin, step, count }): [number, number] => {
    const ends = [origin - step, origin + count * step];
    return [Math.min(...ends), Math.max(...ends)];
  });
  if (keys.GTModelTypeGeoKey === GEOGRAPHIC) {
    throw new InputError(
      "its coordinates are degrees of longitude and latitude. Project it to metres, as with: gdalwarp -t_srs EPSG:32633",
    );
  }
  if (FEET.includes(keys.VerticalUnitsGeoKey ?? keys.ProjLinearUnitsGeoKey ?? 0)) {
    options.onNote?.("it is in feet, and is used as it stands; scale: 0.3048 turns its heights into metres");
  }
  const [columns, rows] = extents.map(({ first, end, step }) =>
    Array.from({ length: end - first }, (_, k) => (step > 0 ? first + k : end - 1 - k)),
  );
  const [xs, ys] = [columns, rows].map((pixels, axis) =>
    Float64Array.from(pixels, (pixel) => extents[axis].origin + pixel * extents[axis].step),
  );
  const heights = new Float64Array(xs.length * ys.length).map((_, k) => {
    const [column, row] = [columns[Math.floor(k / ys.length)], rows[k % ys.length]];
    return values[(row - extents[1].first) * xs.length + column - extents[0].first];
  });
  const placeOf = (i: number, j: number): string => `row ${rows[j] + 1}, column ${columns[i] + 1}`;
  const terrain = rasterTerrain({ xs, ys, heights, noData: noData ?? undefined, placeOf }, options);
  return { ...terrain, cover, height: f`${scale} * ${terrain.height} + ${offset}` };
}
