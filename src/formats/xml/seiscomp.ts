/** SeisComP's XML. Unlike QuakeML's, its origins lie beside the events, and its depths are kilometres. */
import { ifPossible } from "../../errors.ts";
import {
  type Catalogue,
  checkHappened,
  eventsIn,
  named,
  type Origin,
  placeOf,
  readUsable,
} from "./quakeml.ts";
import { child, children, numberAt, readXml, required, textAt } from "./xml.ts";

export function readSeiscomp(text: string): Catalogue {
  const parameters = child(readXml(text, "seiscomp", "SeisComP's XML"), "EventParameters");
  const origins = new Map(
    children(parameters, "origin").map((origin) => [origin.attributes.publicID?.trim(), origin]),
  );
  const { usable, warnings } = readUsable(eventsIn(parameters), (event, id): Origin => {
    checkHappened(textAt(event, "type"));
    const own = [...children(event, "preferredOriginID"), ...children(event, "originReference")]
      .flatMap((reference) => origins.get(reference.text.trim()) ?? []);
    const origin = required(
      own.find((one) => textAt(one, "type") !== "centroid") ?? own[0],
      "origin",
    );
    const magnitudes = own.flatMap((one) => children(one, "magnitude"));
    const preferred = named(magnitudes, textAt(event, "preferredMagnitudeID")) ?? magnitudes[0];
    const magnitude = ifPossible(() => numberAt(preferred, "magnitude", "value"));
    return { id, ...placeOf(origin, 1), magnitude };
  });
  return { origins: usable, warnings };
}
