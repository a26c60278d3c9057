import { createRequire } from "node:module";
import { createCanvas, GlobalFonts } from "@napi-rs/canvas";
import { InputError } from "../base/errors.ts";
import type { DrawingContext } from "./draw/canvas.ts";
import { drawFigure, naturalSize } from "./draw/figure.ts";
import { requestedView, type ViewOptions } from "./request.ts";
import { loadScene } from "./scene.ts";
import type { Source } from "./source.ts";

export interface PngOptions extends ViewOptions {
  /** In pixels. The height follows from the shape of the mesh. By default, twice what a screen would use. */
  readonly width?: number;
}

const SCRIPTS = ["latin", "latin-ext", "greek", "cyrillic"];
const WIDTHS = { least: 200, most: 5000 };

const registered = new Set<string>();

/** The package brings its own font, since a server may have none. Each script and weight is a file, and a family. */
function families(weight: number): string {
  const own = SCRIPTS.map((script) => `inter-${script}-${weight}-normal`);
  for (const family of own.filter((name) => !registered.has(name))) {
    const file = createRequire(import.meta.url).resolve(`@fontsource/inter/files/${family}.woff2`);
    GlobalFonts.registerFromPath(file, family);
    registered.add(family);
  }
  return [...own, "sans-serif"].join(", ");
}

/** The bytes of a labelled picture. */
export async function renderPng(source: Source, options: PngOptions = {}): Promise<Uint8Array> {
  const scene = await loadScene(source, requestedView(source, options));
  const size = naturalSize(scene);
  const { width = 2 * size.width } = options;
  if (!(Number.isInteger(width) && width >= WIDTHS.least && width <= WIDTHS.most)) {
    throw new InputError(`width is ${width}; it must be a whole number from ${WIDTHS.least} to ${WIDTHS.most}`);
  }
  const ratio = width / size.width;
  const canvas = createCanvas(width, Math.floor(ratio * size.height));
  // This canvas has all of the browser's that figures use, though not its every method.
  const drawing = {
    context: canvas.getContext("2d"),
    detail: ratio > 4 ? ratio : 2 * ratio,
    families,
    newCanvas: createCanvas,
  } as unknown as DrawingContext;
  drawing.context.scale(ratio, ratio);
  drawFigure(drawing, size.width, size.height, scene);
  return canvas.encode("png");
}
