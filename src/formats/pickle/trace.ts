/** A `SacDataHdrs`, which is AIMBAT's trace, to SAC headers and back. */
import { AimbatError } from "../../errors.ts";
import {
  decodedText,
  type HeaderChanges,
  type Headers,
  type HeaderValue,
  numberHeader,
  textHeader,
} from "../../gather/headers.ts";
import { intendedInterval, type Seismogram } from "../../gather/trace.ts";
import { arrayOf, numberOf, numbersOf, textOf } from "./numpy.ts";
import { type Dict, itemsOf, type Value } from "./values.ts";
import { fieldNamed, FIELDS, UNSET } from "../sac/layout.ts";

const NUMBERS = "delta b e o az baz dist gcarc stla stlo stel cmpaz cmpinc".split(" ");
const TEXTS = ["kstnm", "knetwk", "kcmpnm"];
const numbered = (name: string, length: number): string[] =>
  Array.from({ length }, (_, i) => name + i);
const LISTS = {
  thdrs: numbered("t", 10),
  users: numbered("user", 10),
  kusers: numbered("kuser", 3),
};
const OF_THE_GROUP = ["evla", "evlo", "evdp", "mag", "kevnm"];

/** Our own attribute: a dict of the headers for which AIMBAT has none, such as KHOLE and KT0. */
export const OTHER_HEADERS = "sac_headers";

/** The headers in which AIMBAT keeps its work. */
export const WORK_HEADERS: readonly string[] = Object.values(LISTS).flat();

export function usableNumber(value: number | undefined): number | undefined {
  return value !== UNSET && Number.isFinite(value) ? value : undefined;
}

export function usableText(value: Value | undefined): string | undefined {
  const text = decodedText(textOf(value) ?? "").split("\0")[0].trim();
  return text && !text.startsWith(String(UNSET)) ? text : undefined;
}

/** The trace's own headers: those of the earthquake are the group's. */
export function headersOf(trace: Dict): Record<string, HeaderValue> {
  const headers: Record<string, HeaderValue> = {};
  const put = (name: string, value: HeaderValue | undefined): void => {
    if (value !== undefined) headers[name] = value;
  };
  const others = trace.get(OTHER_HEADERS);
  for (const { name, kind } of others instanceof Map ? FIELDS : []) {
    const value = (others as Dict).get(name);
    const number = usableNumber(numberOf(value));
    if (kind === "text") put(name, usableText(value));
    else if (number !== undefined) {
      put(name, kind === "logical" ? number !== 0 : kind === "integer" ? number | 0 : number);
    }
  }
  for (const name of NUMBERS) put(name, usableNumber(numberOf(trace.get(name))));
  for (const name of TEXTS) put(name, usableText(trace.get(name)));
  for (const list of ["thdrs", "users"] as const) {
    const numbers = numbersOf(trace.get(list));
    LISTS[list].forEach((name, i) => put(name, usableNumber(numbers?.at(i))));
  }
  LISTS.kusers.forEach((name, i) => put(name, usableText(itemsOf(trace.get("kusers"))[i])));

  if (typeof headers.stel === "number") headers.stel = +(headers.stel * 1000).toPrecision(12);
  const netsta = usableText(trace.get("netsta"))?.split(".");
  if (!headers.kstnm && netsta?.length === 2 && !others) {
    [headers.knetwk, headers.kstnm] = netsta;
  }
  // As in AIMBAT, the header decides where there is one.
  const stated = LISTS.kusers.some((name) => /^(true|false)$/i.test(textHeader(headers, name)));
  if (!stated && numberOf(trace.get("selected")) === 0) headers.kuser0 ??= "False";
  if (!(Number(headers.delta) > 0) || headers.b === undefined) {
    throw new AimbatError("it has no sampling interval (delta) or no begin time (b).");
  }
  return headers;
}

/** Sets the given headers, and leaves every other attribute as it is. */
export function setHeaders(trace: Dict, changes: HeaderChanges): void {
  for (const [name, value] of Object.entries(changes)) {
    const { kind } = fieldNamed(name);
    const stored = kind === "text" ? String(value ?? UNSET).padEnd(8) : value ?? UNSET;
    const list = Object.entries(LISTS).find(([, names]) => names.includes(name));
    if (list) {
      const [attribute, names] = list;
      const old = trace.get(attribute);
      const kept = (i: number): Value =>
        itemsOf(old)[i] ?? (kind === "text" ? `${UNSET}  ` : numbersOf(old)?.at(i) ?? UNSET);
      trace.set(attribute, names.map((other, i) => other === name ? stored : kept(i)));
    } else if (name === "stel") trace.set(name, value === null ? UNSET : Number(value) / 1000);
    else if (NUMBERS.includes(name)) trace.set(name, stored);
    else if (TEXTS.includes(name)) trace.set(name, value ?? "");
    else if (name !== "npts" && !OF_THE_GROUP.includes(name)) {
      const old = trace.get(OTHER_HEADERS);
      const others: Dict = old instanceof Map ? old : new Map();
      if (value === null) others.delete(name);
      else others.set(name, kind === "integer" ? BigInt(value) : value);
      if (others.size > 0) trace.set(OTHER_HEADERS, others);
    }
  }
}

/** Sets all the attributes that AIMBAT expects of a trace. */
export function setTrace(trace: Dict, { file, headers, samples }: Seismogram): void {
  const [b, delta] = [numberHeader(headers, "b") ?? 0, intendedInterval(Number(headers.delta))];
  const names = [...NUMBERS, ...TEXTS, ...WORK_HEADERS, ...FIELDS.map(({ name }) => name)];
  trace.delete(OTHER_HEADERS);
  setHeaders(trace, {
    ...Object.fromEntries(names.map((name) => [name, headers[name] ?? null])),
    b,
    delta,
    e: b + (samples.length - 1) * delta,
  });
  trace.set("data", arrayOf(samples)).set("npts", BigInt(samples.length))
    .set("netsta", netstaOf(headers)).set("filename", file).set("selected", true);
}

export function netstaOf(headers: Headers): string {
  return `${textHeader(headers, "knetwk")}.${textHeader(headers, "kstnm")}`;
}
