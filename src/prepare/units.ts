/** The units of ground motion, as StationXML files spell them. */

export interface Sensed {
  /** 0 for displacement, 1 for velocity, 2 for acceleration. */
  order: number;
  /** In the unit of length. */
  metres: number;
}

const METRES: Record<string, number> = { M: 1, CM: 1e-2, MM: 1e-3, UM: 1e-6, NM: 1e-9 };

/** Undefined for what is not ground motion, such as volts or pascals. */
export function sensedIn(units = ""): Sensed | undefined {
  // RESP files put a description after a dash: "M/S - Velocity in Meters Per Second".
  const plain = units.split(" - ")[0].normalize("NFKC").replace("μ", "u").toUpperCase()
    .replace(/MET(ER|RE)S?/, "M").replace(/SEC(ONDS?)?/g, "S").replaceAll("PER", "/")
    .replace("SQUARED", "2").replace(/[\s()*^.]/g, "").replace(/S[-−]([12])$/, "/S$1");
  const [, length, per, squared] = plain.match(/^([CMUN]?M)(\/S(?:1|(2|\/S))?)?$/) ?? [];
  return length ? { order: squared ? 2 : per ? 1 : 0, metres: METRES[length] } : undefined;
}
