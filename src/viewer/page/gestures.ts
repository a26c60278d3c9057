// What dragging and scrolling on the figure do.
import { minus, plus, times } from "../../mesh/vector.ts";
import type { Camera } from "../../picture/camera.ts";
import type { Pixel } from "../../picture/draw/canvas.ts";
import { clamp } from "../../picture/source.ts";
import { homeCamera, leading, type View } from "../../picture/view.ts";
import { type CanvasView, pixelOf } from "./canvas-view.ts";
import type { Store } from "./store.ts";

const DEGREES_A_PIXEL = 0.4;

/** From where the pointer is now, to the change of the view since the drag began. */
type Drag = (pixel: Pixel) => Partial<View>;

function orbit(camera: Camera, from: Pixel): Drag {
  return ([x, y]) => {
    const azimuth = camera.azimuth - DEGREES_A_PIXEL * (x - from[0]);
    const elevation = clamp(camera.elevation + DEGREES_A_PIXEL * (y - from[1]), [-90, 90]);
    return { camera: { ...camera, azimuth, elevation } };
  };
}

function dragFrom(event: PointerEvent, surface: CanvasView, { view: { camera }, source }: Store): Drag | undefined {
  const from = pixelOf(event);
  const { pointAt, pointInPlane } = surface.panelAt(from) ?? {};
  if (event.shiftKey) return pointInPlane && ((to) => ({ line: [pointInPlane(from), pointInPlane(to)] }));
  if (!pointAt) return undefined;
  const isPlain = event.button === 0 && !event.ctrlKey && !event.metaKey;
  if (isPlain && leading(source.geometries).dimension === 3) return orbit(camera, from);
  return (to) => ({ camera: { ...camera, centre: plus(camera.centre, minus(pointAt(from), pointAt(to))) } });
}

/** Keeps the point under the pointer where it is. */
function zoomed(event: WheelEvent, surface: CanvasView, { view: { camera }, scene }: Store): Camera | undefined {
  const seen = surface.panelAt(pixelOf(event))?.pointAt?.(pixelOf(event));
  if (!seen || !scene) return undefined;
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  const zoom = clamp(camera.zoom * Math.exp(-pixels / 500), [0.2, 1e6]);
  // The panel knows the camera that was drawn, which may be some turns of the wheel behind.
  const drawn = scene.view.camera;
  const offset = times(drawn.zoom, minus(seen, drawn.centre));
  return { ...camera, zoom, centre: plus(camera.centre, times(1 / camera.zoom - 1 / zoom, offset)) };
}

export function resetCamera(store: Store): void {
  store.update({ camera: homeCamera(store.source, store.view.slice) });
}

export function listenForGestures(surface: CanvasView, store: Store): void {
  const { canvas } = surface;
  let drag: Drag | undefined;
  canvas.addEventListener("pointerdown", (event) => {
    drag = dragFrom(event, surface, store);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => drag && store.update(drag(pixelOf(event))));
  canvas.addEventListener("lostpointercapture", () => {
    drag = undefined;
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("dblclick", () => resetCamera(store));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const camera = zoomed(event, surface, store);
      if (camera) store.update({ camera });
    },
    { passive: false },
  );
}
