import { contains, type DrawingContext, type Pixel } from "../../picture/draw/canvas.ts";
import type { Panel, Readout } from "../../picture/draw/panel.ts";
import { formatWithin } from "../../picture/numbers.ts";
import { resolutionAt } from "../wire.ts";
import { element } from "./dom.ts";

function linesOf({ place, readings }: Readout): HTMLElement[] {
  const values = readings.map(({ name, value, range }) => {
    const number = element("b", {}, formatWithin(value, resolutionAt(value, range)));
    return element("div", {}, element("span", {}, name), number);
  });
  return [...values, element("small", {}, place)];
}

/** A canvas that fills its place in the page, and says what is under the pointer. */
export class CanvasView {
  readonly canvas = element("canvas");
  readonly #tip = element("output", { hidden: true });
  readonly node: HTMLElement;
  #panels: readonly Panel[] = [];
  #pointer?: Pixel;

  constructor(className: string, onResize: () => void) {
    this.node = element("div", { className: `sheet ${className}` }, this.canvas, this.#tip);
    new ResizeObserver(onResize).observe(this.node);
    const hover = (pointer?: Pixel): void => {
      this.#pointer = pointer;
      this.#showTip();
    };
    this.canvas.addEventListener("pointermove", (event) => hover(event.buttons ? undefined : pixelOf(event)));
    this.canvas.addEventListener("pointerleave", () => hover());
  }

  panelAt(pixel: Pixel): Panel | undefined {
    return this.#panels.find(({ frame }) => contains(frame, pixel));
  }

  draw(detail: number, drawPanels: (drawing: DrawingContext, width: number, height: number) => readonly Panel[]): void {
    const { clientWidth, clientHeight } = this.node;
    if (clientWidth === 0 || clientHeight === 0) return;
    this.canvas.width = Math.round(clientWidth * devicePixelRatio);
    this.canvas.height = Math.round(clientHeight * devicePixelRatio);
    const context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
    context.scale(devicePixelRatio, devicePixelRatio);
    const { fontFamily } = getComputedStyle(this.node);
    const drawing: DrawingContext = {
      context,
      detail,
      families: () => fontFamily,
      newCanvas: (width, height) => element("canvas", { width, height }),
    };
    this.#panels = drawPanels(drawing, clientWidth, clientHeight);
    this.#showTip();
  }

  #showTip(): void {
    const [pointer, tip] = [this.#pointer, this.#tip];
    const readout = pointer && this.panelAt(pointer)?.read(pointer);
    tip.hidden = !readout;
    if (!readout) return;
    tip.replaceChildren(...linesOf(readout));
    const beside = (at: number, size: number, room: number): string =>
      `${at + 16 + size < room ? at + 16 : Math.max(at - 16 - size, 0)}px`;
    tip.style.left = beside(pointer[0], tip.offsetWidth, this.node.clientWidth);
    tip.style.top = beside(pointer[1], tip.offsetHeight, this.node.clientHeight);
  }
}

export const pixelOf = ({ offsetX, offsetY }: MouseEvent): Pixel => [offsetX, offsetY];
