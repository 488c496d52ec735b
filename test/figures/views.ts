import { parseHTML } from "linkedom";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { View } from "../../src/measurement/view.ts";

export function viewOf(event) {
  const measurement = unwrapMeasurement(event);
  return new View(measurement.setup, measurement.results());
}

/** Each `text` element of an SVG, with the place that its own transform gives it. */
export function textsOf(svg) {
  return [...parseHTML(svg).document.querySelectorAll("text")].map((element) => {
    const [x, y] = (element.getAttribute("transform") ?? "").match(/-?[\d.]+/g)?.map(Number) ?? [];
    return { text: element.textContent, x, y };
  });
}

/** The points of the paths of one stroke colour inside the frame, a list for each path. */
export function linesOf(svg, color) {
  const paths = parseHTML(svg).document.querySelectorAll(`[clip-path] path[stroke="${color}"]`);
  return [...paths].map((path) => pointsOf(path.getAttribute("d")));
}

/** Of a path as `shapeMark` writes it. */
export function pointsOf(path) {
  return path.split("M").flatMap((piece) => {
    const steps = (piece.match(/-?[\d.]+/g) ?? []).map(Number);
    let [x, y] = [0, 0];
    return Array.from({ length: steps.length / 2 }, (_, i) => (
      { x: x += steps[2 * i], y: y += steps[2 * i + 1] }
    ));
  });
}
