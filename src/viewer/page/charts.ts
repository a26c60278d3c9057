// Plots of the history, the probes and the forces, under the figure.
import { drawPlot } from "../../picture/draw/plot.ts";
import type { Chart } from "../../picture/source.ts";
import { CanvasView } from "./canvas-view.ts";
import { select, type Widget } from "./dom.ts";
import type { Store } from "./store.ts";

const titleOf = ({ group, name }: Chart): string => `${group}: ${name}`;

/** The plot, and the control that chooses it. */
export function charts(store: Store): { plot: Widget; chooser: Widget } {
  const offered = store.source.catalogue.charts;
  let chosen: string | undefined;
  const draw = (): void => {
    const { charts: all, times } = store.source.catalogue;
    const chart = all.find((candidate) => titleOf(candidate) === chosen);
    surface.node.hidden = !chart;
    if (!chart) return;
    const plot = { series: chart.series, xLabel: "t", yLabel: chart.name, cursor: times[store.view.frame] };
    surface.draw(1, (drawing, width, height) => [drawPlot(drawing, { x: 0, y: 0, width, height }, plot)]);
  };
  const surface = new CanvasView("chart", draw);
  const choices = [
    { value: undefined, label: "None" },
    ...offered.map(titleOf).map((value) => ({ value, label: value })),
  ];
  const choose = (title?: string): void => {
    chosen = title;
    draw();
  };
  return { plot: { node: surface.node, refresh: draw }, chooser: select("Plot", choices, () => chosen, choose) };
}
