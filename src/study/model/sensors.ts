/** In a study's model, a station is a sensor at a place: two locations, or a move, make two. */
import { eastOf, type Position } from "../../earth/distance.ts";
import { compareText } from "../../gather/gather.ts";

export interface Sensor extends Position {
  network: string;
  station: string;
  location?: string | null;
}

/** About a kilometre. A better survey changes coordinates by less, and the rays hardly differ. */
const SAME_PLACE_DEG = 0.01;

/** A place that is unknown differs from none. */
export function hasMoved(a: Position, b: Position): boolean {
  const north = (a.latitude ?? NaN) - (b.latitude ?? NaN);
  return Math.hypot(north, eastOf(a.longitude ?? NaN, b.longitude ?? NaN)) > SAME_PLACE_DEG;
}

export const sensorCode = ({ network, station, location }: Sensor): string =>
  `${network}\0${station}\0${location ?? ""}`;

export const isSameSensor = (a: Sensor, b: Sensor): boolean =>
  a.station === b.station && sensorCode(a) === sensorCode(b) && !hasMoved(a, b);

export const bySensor = (a: Sensor, b: Sensor): number => compareText(sensorCode(a), sensorCode(b));

/**
 * Each place by itself. But a sensor that is somewhere else at every event, such as a float, has no
 * place of its own, and stays one station.
 */
export function groupPlaces<T>(
  places: readonly T[],
  sensorOf: (place: T) => Sensor,
  eventsAt: (place: T) => number,
): T[][] {
  return [...Map.groupBy(places, (place) => sensorCode(sensorOf(place))).values()]
    .flatMap((own) =>
      own.every((place) => eventsAt(place) === 1) ? [own] : own.map((place) => [place])
    );
}

/** A value for each sensor, in the order in which they were met. */
export class SensorMap<T> {
  readonly values: T[] = [];
  readonly #byCode = new Map<string, [Sensor, T][]>();

  get(sensor: Sensor): T | undefined {
    return this.#byCode.get(sensorCode(sensor))?.find(([known]) => !hasMoved(known, sensor))?.[1];
  }

  getOrAdd(sensor: Sensor, make: () => T): T {
    const known = this.get(sensor);
    if (known !== undefined) return known;
    const [code, value] = [sensorCode(sensor), make()];
    this.#byCode.set(code, [...this.#byCode.get(code) ?? [], [sensor, value]]);
    this.values.push(value);
    return value;
  }
}
