import assert from "node:assert/strict";
import { InputSaver } from "../../src/export/write-back/input.ts";
import { measurementOf } from "../../src/formats/input-files.ts";
import { patchSac, readSac, writeSac } from "../../src/formats/sac/sac.ts";
import { readInput } from "../../src/io/input.ts";
import { authored, setting } from "../../src/measurement/recipe/actions.ts";
import { inFolder } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";
import { assertClose, pulse } from "../pulses.ts";

/** Five files of one waveform, in three layouts, with reference times 100 s apart. */
const WRITE = `
import sys, numpy
from obspy.io.sac import SACTrace
t = numpy.arange(2400) / 40 - 30
for i in range(5):
    sac = SACTrace(data=(numpy.exp(-t * t) * numpy.sin(6 * t + 1)).astype("f4"), delta=0.025, b=0,
                   o=0, t0=30, kstnm=f"S{i}", knetwk="XX", kcmpnm="BHZ", nzyear=2020, iztype="iunkn")
    sac.reftime += 100 * i
    sac.write(f"{sys.argv[1]}/S{i}.sac", ascii=i == 4, byteorder=["little", "big"][i % 2])
`;

const READ = `
import sys, json, obspy
def told(trace):
    stats = trace.stats
    reference = stats.starttime - float(stats.sac.b)
    return dict(id=trace.id, reference=reference.timestamp, samples=trace.data.tolist(),
                **{key: str(stats.sac.get(key)).strip() for key in ["t3", "kuser0"]})
print(json.dumps([told(obspy.read(path)[0]) for path in sys.argv[1:]]))
`;

const test = (name, body) => testNeeding({ ObsPy: hasObspy() }, name, inFolder(body));

test("ObsPy reads the files that we write and patch, in either byte order", (at) => {
  const trace = pulse(1);
  const paths = ["little", "big"].map((byteOrder) => {
    const bytes = patchSac(writeSac(trace, { byteOrder }), { t3: 30.25, kuser0: "False" });
    Deno.writeFileSync(at(byteOrder), bytes);
    return at(byteOrder);
  });
  const reference = Date.UTC(2020, 3, 9, 12) / 1000;
  const told = {
    id: "XX.S01..BHZ",
    reference,
    samples: [...trace.samples],
    t3: "30.25",
    kuser0: "False",
  };
  assert.deepEqual(JSON.parse(python(READ, ...paths)), [told, told]);
});

test("ObsPy's files are measured and saved, and it finds one arrival in UTC in them", (at) => {
  python(WRITE, at());
  const input = readInput([at()], assert.fail);
  const measurement = measurementOf(input, { choice: {} }, () => {});
  const steps = { align: "run", sync: "run", refine: "run", mccc: "run" };
  const settings = { window: [-5, 5], onset: -1, fineWindow: [-1, 3], ...steps };
  measurement.apply(authored("person", setting(settings)), "mccc");
  new InputSaver(input, measurement).save();

  const paths = input.seismograms.map(({ path }) => path);
  const [stack, ...traces] = JSON.parse(python(READ, at("fstack.sac"), ...paths));
  assert.deepEqual(stack.samples, [...readSac(Deno.readFileSync(at("fstack.sac"))).samples]);
  const arrival = Date.UTC(2020, 0, 1, 0, 0, 29) / 1000;
  assertClose(
    traces.map(({ reference, t3 }) => reference + Number(t3)),
    Array(5).fill(arrival),
    0.001,
  );
  traces.forEach(({ samples, kuser0 }, i) => {
    assertClose(samples, [...input.seismograms[i].samples], 1e-12);
    assert.equal(kuser0, "True");
  });
});
