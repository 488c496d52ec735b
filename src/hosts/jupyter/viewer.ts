/** The kernel's end of an image's viewer. The kernel draws, so the slice is that of `plot`. */
import type { ViewerSetting, ViewerState } from "../../picker/viewer-protocol.ts";
import { widgetBundle } from "../bundle.ts";
import { Comm, display, inTurn } from "./comm.ts";
import type { ViewerSession } from "./viewer-session.ts";

/** Shows the viewer in the output of the running cell, and after it a still picture. */
export async function showViewer(session: ViewerSession): Promise<void> {
  const [script, first] = await Promise.all([widgetBundle("viewer-jupyter"), session.state()]);
  const comm: Comm<ViewerSetting> = new Comm(async (setting) => {
    session.move(setting);
    const view = await session.state();
    await inTurn(() => show(view, true));
  });
  async function show(view: ViewerState, isUpdate: boolean): Promise<void> {
    await comm.update({ view });
    const { depthKm, smoothing } = view.setting;
    const title = `A picture of the viewer at ${depthKm} km, with smoothing ${smoothing}`;
    const data = { "text/plain": `${title}\n${view.verdict}`, "image/png": view.png };
    await display(data, `${comm.id}-still`, isUpdate);
  }
  await inTurn(async () => {
    await comm.open(script, "The viewer");
    await show(first, false);
  });
}
