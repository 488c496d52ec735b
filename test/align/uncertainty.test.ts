import assert from "node:assert/strict";
import { pooled, scoreOf, truthOf } from "../../bench/score.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open } from "../../mod.ts";

async function byHand(made, { late = 0, window = [-1, 2] } = {}) {
  const event = await open(made.traces);
  event.filter({ low: 0.3, high: 4 });
  event.align({ window: [-4, 6] });
  const offset = made.truth[0].arrival - event.arrivals()[0].t1 + late;
  event.pickOnset({ offset, window });
  event.mccc();
  return event.arrivals();
}

Deno.test("by hand too, about two thirds of the errors lie within both uncertainties", async () => {
  for (const [noise, window] of [[0.08, [-1, 2]], [0.16, [-1, 2]], [0.1, [-5, 8]]]) {
    const scores = [];
    for (const seed of [1, 2, 3, 4]) {
      const made = syntheticEvent({ seed, noise, bad: {}, sampleRates: [20] });
      scores.push(scoreOf(await byHand(made, { window }), truthOf(made), made.dominantPeriod));
    }
    const { coveredWithShape: covered } = pooled(scores);
    assert.ok(covered >= 0.58 && covered <= 0.8, `${covered} at noise ${noise} in ${window}`);
  }
});

Deno.test("an onset that is picked late is uncertain by about as much", async () => {
  const made = syntheticEvent({ stations: 20, bad: {} });
  const uncertainty = async (late) => (await byHand(made, { late }))[0].onset_uncertainty_s;
  assert.ok(await uncertainty(0) < 0.1);
  assert.ok(Math.abs(await uncertainty(0.4) - 0.4) < 0.1);
});
