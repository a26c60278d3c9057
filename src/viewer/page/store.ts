import { loadScene, type Scene } from "../../picture/scene.ts";
import type { Source } from "../../picture/source.ts";
import type { View } from "../../picture/view.ts";

/** The state of the page. Changes that come faster than they can be drawn are merged. */
export class Store {
  /** What was drawn last. It lags behind `view` while data are on their way. */
  scene?: Scene;
  /** Set by the page: shows a scene, and tells of a failure. */
  onScene: (scene: Scene) => void = () => {};
  onError: (error: Error) => void = () => {};
  #isStale = false;
  #work?: Promise<void>;

  constructor(
    public source: Source,
    public view: View,
  ) {}

  /** Resolves once the change is on the screen. */
  update(change: Partial<View> = {}): Promise<void> {
    this.view = { ...this.view, ...change };
    this.#isStale = true;
    this.#work ??= this.#catchUp();
    return this.#work;
  }

  async #catchUp(): Promise<void> {
    document.body.ariaBusy = "true";
    while (this.#isStale) {
      await new Promise(requestAnimationFrame);
      this.#isStale = false;
      try {
        this.scene = await loadScene(this.source, this.view);
        this.onScene(this.scene);
      } catch (error) {
        this.onError(error as Error);
      }
    }
    this.#work = undefined;
    document.body.ariaBusy = "false";
  }
}
