/** The headers that Save writes: the measurement's, and new places for the picks in its way. */
import { changed, type HeaderChanges, numberHeader, textHeader } from "../../gather/headers.ts";
import type { Trace } from "../../gather/trace.ts";
import { measuredHeaders } from "../../measurement/table/measured-headers.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { PICKS } from "../../measurement/recipe/settings.ts";
import { View } from "../../measurement/view.ts";

export interface SavedHeaders {
  /** For each trace, only the headers that differ from those read. */
  changes: HeaderChanges[];
  /** Picks that go to another header, such as "T2 (SKKS) to T9". */
  moved: string[];
  /** Picks for which no header is free, such as "T2 (SKKS)". */
  lost: string[];
}

export function savedHeaders(measurement: Measurement): SavedHeaders {
  const saved: SavedHeaders = { changes: measuredHeaders(measurement), moved: [], lost: [] };
  if (measurement.plan.align || measurement.setup.predictsAll) makeRoom(measurement, saved);
  // An origin that was given is among the gather's headers, but not yet in the files.
  const changes = measurement.gather.traces.map(({ headers }, i) =>
    Object.fromEntries(
      Object.entries(saved.changes[i]).filter(([name, value]) =>
        name === "o" || (headers[name] ?? null) !== value
      ),
    )
  );
  return { ...saved, changes };
}

/** A remark for each header whose label was written for another pick than the one made by hand. */
export function staleLabels(measurement: Measurement, changes: HeaderChanges[]): string[] {
  const { gather: { traces }, use, decisions } = measurement;
  return PICKS.flatMap((pick, n) => {
    const header = use.picks[n] ?? pick;
    const label = changes.map((change, i) =>
      header in change && decisions.of(traces[i].id, pick) !== undefined &&
      textHeader(changed(traces[i].headers, change), `k${header}`)
    ).find(Boolean);
    return label
      ? [`${header.toUpperCase()} is still labelled "${label}", but holds your pick.`]
      : [];
  });
}

/**
 * After ICCS, T1 to T3 are read back as AIMBAT's picks, so all three are taken even when only
 * step a has run. A starting pick among them goes to T0, where the next opening looks for it. Other
 * picks go to headers that are free in every file, so that no header mixes phases: T9 down, then F.
 * So does a T0 that predictions replace.
 */
function makeRoom(measurement: Measurement, { changes, moved, lost }: SavedHeaders): void {
  const { gather: { traces }, use, inputDecisions, plan, setup } = measurement;
  const [home, start] = [use.picks[0], setup.startHeader];
  const taken = plan.align ? use.picks.slice(1) : [];
  const label = ({ headers }: Trace, header: string): string => textHeader(headers, `k${header}`);
  const time = ({ headers }: Trace, header: string) => numberHeader(headers, header);
  const isSet = (header: string) => traces.some((trace) => time(trace, header) !== undefined);
  const named = (header: string): string => {
    const phase = traces.map((trace) => label(trace, header)).find(Boolean);
    return header.toUpperCase() + (phase ? ` (${phase})` : "");
  };
  const move = (from: string, to: string, timeOf: (trace: Trace) => number | undefined): void => {
    traces.forEach((trace, i) => {
      changes[i][to] = timeOf(trace) ?? null;
      const predicted = to === home ? changes[i][`k${from}`] : undefined;
      changes[i][`k${to}`] = predicted ?? (label(trace, from) || null);
    });
    moved.push(`${named(from)} to ${to.toUpperCase()}`);
  };

  const measuredBefore = inputDecisions.get("align") !== null;
  const inTheWay = measuredBefore
    ? []
    : taken.filter((header) => header !== start && isSet(header));
  if (taken.includes(start)) {
    if (isSet(home)) inTheWay.unshift(home);
    move(start, home, (trace) => setup.startPick(trace));
  }
  const replaced = (trace: Trace): boolean =>
    typeof time(trace, home) === "number" &&
    Math.fround(time(trace, home)!) !== Math.fround(setup.startPick(trace) ?? NaN);
  if (setup.predictsAll && traces.some(replaced)) inTheWay.unshift(home);
  const free = ["f", ...PICKS].filter((header) =>
    !use.picks.includes(header) &&
    !isSet(header) && changes.every((change) => !(header in change))
  );
  for (const header of inTheWay) {
    const place = free.pop();
    if (place) move(header, place, (trace) => time(trace, header));
    else lost.push(named(header));
  }

  const view = new View(setup, measurement.results());
  taken.forEach((header, n) =>
    changes.forEach((change, i) => {
      change[header] = view.pick(i, PICKS[n + 1]) ?? null;
      if (!measuredBefore) change[`k${header}`] = null;
    })
  );
}
