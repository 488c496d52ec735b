/** The array stack as a SAC file, which the manual keeps beside an event's traces. */
import type { HeaderValue } from "../../gather/headers.ts";
import { arrayStack } from "../../measurement/steps/array-stack.ts";
import { PICKS } from "../../measurement/recipe/settings.ts";
import type { View } from "../../measurement/view.ts";
import { mean } from "../../signal/vectors.ts";
import { writeSac } from "./sac.ts";

export const STACK_FILE = "fstack.sac";

const OF_THE_EVENT =
  "nzyear nzjday nzhour nzmin nzsec nzmsec iztype o evla evlo evdp mag kevnm kcmpnm".split(" ");

/** Its picks and window are the means of the selected traces', on the clock of the first of them. */
export function stackFile(view: View): Uint8Array | undefined {
  const stack = arrayStack(view);
  if (!stack) return undefined;
  const { selected, traces, setup: { use, phase } } = view;
  const first = traces[selected[0]];
  const meanTime = (timeOf: (index: number) => number | undefined): number | undefined => {
    const times = selected.map((i) => (timeOf(i) ?? NaN) + traces[i].clock - first.clock)
      .filter(Number.isFinite);
    return times.length > 0 ? mean(times) : undefined;
  };
  const headers: Record<string, HeaderValue | undefined> = {
    ...Object.fromEntries(OF_THE_EVENT.map((name) => [name, first.headers[name]])),
    knetwk: "Array",
    kstnm: "Stack",
    delta: stack.delta,
    b: meanTime((i) => view.pick(i, view.lastPick))! + stack.begin,
    [`k${use.picks[0]}`]: phase,
  };
  use.picks.forEach((header, n) => headers[header] = meanTime((i) => view.pick(i, PICKS[n])));
  use.window.forEach((header, edge) => headers[header] = meanTime((i) => view.window(i)?.[edge]));
  return writeSac({ headers, samples: stack.samples });
}
