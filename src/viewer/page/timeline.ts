import { formatNumber } from "../../picture/numbers.ts";
import { caption, element, group, slider, type Widget } from "./dom.ts";
import type { Store } from "./store.ts";

const FRAME_MILLISECONDS = 110;

function playButton(store: Store): Widget {
  const node = element("button", { type: "button", className: "play", ariaLabel: "Play", ariaPressed: "false" });
  /** Counts presses, so that a loop can tell that it is no longer wanted. */
  let presses = 0;
  node.onclick = async (): Promise<void> => {
    const press = ++presses;
    const isPlaying = press % 2 === 1;
    node.ariaPressed = `${isPlaying}`;
    while (isPlaying && press === presses && node.isConnected) {
      const frame = (store.view.frame + 1) % store.source.catalogue.times.length;
      await Promise.all([store.update({ frame }), new Promise((resume) => setTimeout(resume, FRAME_MILLISECONDS))]);
    }
  };
  return { node, refresh: () => {} };
}

export function timeline(store: Store): Widget {
  const times = (): readonly number[] => store.source.catalogue.times;
  const frame = (): number => store.view.frame;
  return group(
    element("div", { className: "timeline" }),
    playButton(store),
    slider(
      "Time",
      () => times().length - 1,
      frame,
      (chosen) => store.update({ frame: chosen }),
    ),
    caption("time", () => `t = ${formatNumber(times()[frame()], 5)}`),
    caption("count", () => `${frame() + 1} / ${times().length}`),
  );
}
