/** Other programs keep values of their own in the USER and KUSER headers that Save writes. */
import { ConflictError } from "../errors.ts";
import { savedHeaders } from "../export/write-back/headers.ts";
import type { InputSaver } from "../export/write-back/input.ts";
import { numberHeader, textHeader } from "../gather/headers.ts";
import type { Trace } from "../gather/trace.ts";
import type { Measurement } from "../measurement/measurement.ts";

/** A Save that asks before it overwrites those. Agreeing to that forces nothing else. */
export function sparingOthersHeaders(saver: InputSaver): (force: boolean) => string {
  const agreed = new Set<string>();
  return (force) => {
    const lost = saver.input.kind === "archive" ? [] : overwritten(saver.measurement);
    const open = lost.filter((name) => !agreed.has(name));
    if (open.length > 0 && !force) {
      throw new ConflictError(
        `another program has left values in ${open.join(", ").toUpperCase()}, which Save needs.\n` +
          "Nothing was saved. Overwriting loses them; ttdefaults.conf can name other headers.",
      );
    }
    for (const name of open) agreed.add(name);
    return saver.save(force && open.length === 0);
  };
}

function overwritten(measurement: Measurement): string[] {
  const { changes } = savedHeaders(measurement);
  const names = measurement.gather.traces.flatMap((trace, i) => {
    const own = ownHeaders(trace, measurement);
    return Object.keys(changes[i]).filter((name) =>
      /^k?user/.test(name) && (trace.headers[name] ?? "") !== "" && !own.includes(name)
    );
  });
  return [...new Set(names)].sort();
}

/** Those that hold what AIMBAT would have written. */
function ownHeaders({ headers, begin, delta, samples }: Trace, measurement: Measurement): string[] {
  const { use, inputDecisions } = measurement;
  const [start, end] = use.window.map((name) => numberHeader(headers, name) ?? NaN);
  const hasWindow = start < end && end > begin && start < begin + delta * samples.length;
  const hasSelection = /^(true|false)$/i.test(textHeader(headers, use.selected));
  const hasFilter = /^(band|low|high)pass$/i.test(textHeader(headers, use.filter.type));
  const isMeasured = inputDecisions.get("align") !== null || hasWindow && hasSelection;
  return [
    ...hasSelection ? [use.selected] : [],
    ...hasWindow || isMeasured ? use.window : [],
    ...isMeasured ? Object.values(use.quality) : [],
    ...hasFilter ? Object.values(use.filter) : [],
  ];
}
