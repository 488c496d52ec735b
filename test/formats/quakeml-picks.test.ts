import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open, save } from "../../mod.ts";
import { formatArrivals } from "../../src/formats/tables/arrivals-csv.ts";
import { exportTables } from "../../src/export/study.ts";
import { inFolder } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";
import { assertClose } from "../pulses.ts";

/** Validates against the schemas that ObsPy ships, and gives what it reads. */
const READ = `
import json, os, sys, obspy
from lxml import etree
data, tree = os.path.join(obspy.__path__[0], "io/quakeml/data"), etree.parse(sys.argv[1])
etree.RelaxNG(file=os.path.join(data, "QuakeML-1.2.rng")).assertValid(tree)
etree.XMLSchema(file=os.path.join(data, "QuakeML-1.2.xsd")).assertValid(tree)
ids = tree.xpath("//@publicID")
assert len(ids) == len(set(ids))
def read(event):
    origin, picks = event.preferred_origin(), {p.resource_id: p for p in event.picks}
    return dict(name=event.event_descriptions[0].text, depth=origin.depth, picks=[dict(
        id=picks[a.pick_id].waveform_id.id, phase=a.phase, time=picks[a.pick_id].time - origin.time,
        error=picks[a.pick_id].time_errors.uncertainty, residual=a.time_residual,
    ) for a in origin.arrivals])
print(json.dumps([read(event) for event in obspy.read_events(sys.argv[1])]))`;

const test = (name, body) => testNeeding({ ObsPy: hasObspy() }, name, inFolder(body));

async function measuredEvent() {
  const event = await open(syntheticEvent({ stations: 12 }).traces);
  event.auto();
  return event;
}

test("ObsPy reads an event's picks from valid QuakeML", async (at) => {
  const event = await measuredEvent();
  await save(event, at("a.xml"), { corrections: ["ellipticity"] });
  const [{ depth, picks }] = JSON.parse(python(READ, at("a.xml")));
  const rows = event.arrivals().filter((row) => row.selected);
  assertClose([depth], [rows[0].event_depth_km * 1000], 1);
  const ids = rows.map((row) => [row.network, row.station, row.location, row.channel].join("."));
  assert.deepEqual(picks.map(({ id }) => id), ids);
  assertClose(picks.map(({ time }) => time), rows.map((row) => row.travel_time_s), 1e-3);
  assertClose(picks.map(({ error }) => error), rows.map((row) => row.uncertainty_s), 1e-5);
  const residuals = rows.map((row) => row.residual_s - row.ellipticity_correction_s);
  assertClose(picks.map(({ residual }) => residual), residuals, 1e-5);
});

test("an earthquake is one event for all phases and bands, whatever its names", async (at) => {
  const rows = (await measuredEvent()).arrivals().filter((row) => row.selected).slice(0, 3)
    .map((row, i) => ({ ...row, station: ['<&">', "a long\u0001 name", "東京"][i] }));
  const names = ["Tōhoku <a> & b/c", ""];
  const table = [["P", "1"], ["PKP'", "2"], ["P", "3"]].flatMap(([phase, recipe_id]) =>
    names.flatMap((event) => rows.map((row) => ({ ...row, event, phase, recipe_id })))
  );
  Deno.writeTextFileSync(at("a.csv"), formatArrivals(table));
  const said = [];
  exportTables([at("a.csv")], at("a.xml"), {}, (text) => said.push(text));
  assert.match(said.join(), /cuts the codes of XX.a long/);
  const events = JSON.parse(python(READ, at("a.xml")));
  assert.deepEqual(events.map(({ name }) => name ?? ""), names);
  assert.equal(events[0].picks.map(({ phase }) => phase).join(), "P,P,P,PKP',PKP',PKP',P,P,P");
});

Deno.test(
  "QuakeML is refused without arrival times, and filters for other formats",
  inFolder(async (at) => {
    const event = await open(syntheticEvent({ stations: 12 }).traces);
    await assert.rejects(save(event, at("a.xml")), /no arrival times/);
    await assert.rejects(save(event, at("a.mcp"), { unflagged: true }), /not mcp/);
  }),
);
