import { drawFigure } from "../../picture/draw/figure.ts";
import { CanvasView } from "./canvas-view.ts";
import type { Widget } from "./dom.ts";
import { listenForGestures } from "./gestures.ts";
import type { Store } from "./store.ts";

/** Milliseconds without a change, after which the figure is drawn again with smooth edges. */
const PAUSE = 180;

/** The figure: drawn quickly while it changes, and finely once it rests. */
export function stage(store: Store): Widget {
  const surface = new CanvasView("figure", () => store.update());
  listenForGestures(surface, store);
  let timer = 0;
  const draw = (isDraft: boolean): void => {
    const { scene } = store;
    if (!scene) return;
    const detail = isDraft ? 1 : Math.max(2, Math.ceil(devicePixelRatio));
    surface.draw(detail, (drawing, width, height) => drawFigure(drawing, width, height, scene));
    surface.node.ariaBusy = `${isDraft}`;
  };
  return {
    node: surface.node,
    refresh: () => {
      draw(true);
      clearTimeout(timer);
      timer = window.setTimeout(() => draw(false), PAUSE);
    },
  };
}
