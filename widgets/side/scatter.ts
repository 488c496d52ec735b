import type { Part } from "../part.ts";
import { extent, line, linear, numeral, ticks } from "../plots/canvas.ts";
import type { Store } from "../store.ts";
import { FAINT, ink } from "../theme.ts";
import { dot, linkedView, write } from "./linked.ts";

const [HEIGHT, LEFT, AXIS] = [170, 28, 16];

export function scatterView(store: Store): Part {
  return linkedView(store, "Quality: CCC against SNR", HEIGHT, () => [], (surface) => {
    const { view, style, screen: { dark } } = store;
    const points = view.traces.flatMap((_, index) => {
      const { ccc, snr } = view.quality(index) ?? {};
      return ccc !== undefined && snr ? [{ index, ccc, level: Math.log10(snr) }] : [];
    });
    if (points.length === 0) {
      write(surface, "No quality factors yet", surface.width / 2, HEIGHT / 2, "center", dark);
      return [];
    }
    const [levels, coefficients] = [
      extent(points.map((p) => p.level), 0.08),
      extent(points.map((p) => p.ccc), 0.08),
    ];
    const [x, y] = [
      linear(levels, [LEFT, surface.width]),
      linear(coefficients, [HEIGHT - AXIS, 0]),
    ];
    for (const tick of ticks(coefficients, 4).filter((tick) => y(tick) > 4)) {
      line(surface, [LEFT, y(tick), surface.width, y(tick)], FAINT);
      write(surface, numeral(tick), LEFT - 3, y(tick), "right", dark);
    }
    for (
      const snr of new Set(
        ticks(levels, 4).map((level) =>
          +(10 ** level).toPrecision(levels[1] - levels[0] > 0.7 ? 1 : 2)
        ),
      )
    ) {
      const at = x(Math.log10(snr));
      if (at < LEFT || at > surface.width - 8) continue;
      line(surface, [at, 0, at, HEIGHT - AXIS], FAINT);
      write(surface, `${snr}`, at, HEIGHT - 7, "center", dark);
    }
    return points.map(({ index, ccc, level }) => {
      dot(
        surface,
        x(level),
        y(ccc),
        2,
        view.reason(index) ? null : ink(style.selected, dark),
        dark,
      );
      return { index, x: x(level), y: y(ccc) };
    });
  });
}
