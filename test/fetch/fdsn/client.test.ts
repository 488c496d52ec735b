import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { findCentre } from "../../../src/fetch/fdsn/centres.ts";
import { Client } from "../../../src/fetch/fdsn/client.ts";
import { atFirst, exampleHoldings, startCentre } from "./centre.ts";

const held = exampleHoldings({ events: 2, stations: 3 });
const [start] = held.origins;
const line = (station) => (
  { network: "XX", station, location: "", channel: "BH?", start, end: start + 3_600_000 }
);
const unhurried = ({ url }) => ({ ...findCentre(url), perSecond: 1000 });
const ask = (centre, options = {}, lines = [line("S001")]) =>
  new Client({ retryMs: 1, ...options }).bulk(unhurried(centre), "dataselect", {}, lines);
const statuses = ({ requests }) => requests.map(({ status }) => status);
const assertWhole = (answer) =>
  assert.ok(Buffer.from(answer.bytes ?? "").equals(held.miniseed[0]), answer.cause);

Deno.test("a bulk request gives the centre's bytes, with what was asked and when", async () => {
  await using centre = await startCentre(held);
  const answer = await ask(centre);
  assertWhole(answer);
  assert.equal(answer.url, `${centre.url}/fdsnws/dataselect/1/query`);
  assert.equal(answer.body, "XX S001 -- BH? 2020-03-14T09:26:53.580000 2020-03-14T10:26:53.580000");
  assert.ok(Math.abs(Date.parse(answer.time) - Date.now()) < 60_000);
  assert.match(centre.requests[0].headers["user-agent"], /^aimbat-ts\/\d/);
});

Deno.test("no data is told from a service that is not there", async () => {
  await using centre = await startCentre(held, { lacks: ["event"] });
  const [client, at] = [new Client(), unhurried(centre)];
  assert.equal((await ask(centre, {}, [line("NONE")])).outcome, "none");
  const empty = await client.query(at, "station", { network: "ZZ", nodata: 404 });
  assert.deepEqual([empty.outcome, empty.status], ["none", 404]);
  assert.match((await client.query(at, "event", {})).cause, /no such service/);
  const refused = await client.query(at, "station", { matchtimeseries: true });
  assert.match(refused.cause, /HTTP 400.*unexpected parameter matchtimeseries\)$/);
});

Deno.test("413 and 500 ask for smaller requests", async () => {
  for (const tooLarge of [413, 500]) {
    await using centre = await startCentre(held, { mostLines: 1, tooLarge });
    assert.equal((await ask(centre, {}, [line("S001"), line("S002")])).outcome, "split");
    assertWhole(await ask(centre));
  }
});

Deno.test("a fault that passes costs nothing but another try", async () => {
  const page = { status: 200, body: "<html><body>Down for maintenance</body></html>" };
  for (const status of [200, 500]) {
    await using centre = await startCentre(held, { fault: atFirst(1, { status }) });
    assertWhole(await ask(centre));
  }
  const codes = [429, 502, 503, 504].map((status) => ({ status }));
  for (const fault of ["reset", "cut", "dropped", page, ...codes]) {
    await using centre = await startCentre(held, { fault: atFirst(2, fault) });
    const warnings = [];
    assertWhole(await ask(centre, { warn: (message) => warnings.push(message) }));
    assert.equal(centre.requests.length, 3);
    assert.equal(warnings.length, 2);
  }
});

Deno.test("a fault that stays is never taken for data, nor for no data", async () => {
  for (
    const [fault, cause] of [
      ["reset", /connection failed/],
      ["dropped", /broke off/],
      ["silent", /silent for 0.2 s/],
      ["cut", /middle of a record/],
      [{ status: 503 }, /busy/],
      [{ status: 503, headers: { "Retry-After": "86400" } }, /1440 minutes/],
    ]
  ) {
    await using centre = await startCentre(held, { fault: () => fault });
    assert.match((await ask(centre, fault === "silent" ? { silenceMs: 200 } : {})).cause, cause);
  }
});

Deno.test("Retry-After, in seconds or as a date, holds back every request to the centre", async () => {
  const dated = {
    "Date": "Sat, 01 Jan 2000 00:00:00 GMT",
    "Retry-After": "Sat, 01 Jan 2000 00:00:01 GMT",
  };
  await Promise.all([{ "Retry-After": "1" }, dated].map(async (headers) => {
    await using centre = await startCentre(held, { fault: atFirst(1, { status: 429, headers }) });
    let other;
    const bulk = () => client.bulk(unhurried(centre), "dataselect", {}, [line("S001")]);
    const client = new Client({ retryMs: 1, warn: () => other = bulk() });
    assertWhole(await bulk());
    assertWhole(await other);
    const [first, ...later] = centre.requests.map(({ time }) => time);
    assert.ok(later.every((time) => time - first >= 1000));
  }));
});

Deno.test("a centre's limits hold however many requests wait", async () => {
  await using centre = await startCentre(held, { connections: 2, delayMs: 20 });
  const [client, at] = [new Client(), findCentre(centre.url)];
  const began = performance.now();
  await Promise.all(Array.from({ length: 7 }, () => client.query(at, "event", {})));
  assert.deepEqual(statuses(centre), Array(7).fill(200));
  assert.ok(centre.requests[5].time - began >= 1000);
});

Deno.test("a centre that is down is not waited for again and again, and may come back", async () => {
  await using centre = await startCentre(held, { fault: () => "reset" });
  const client = new Client({ retryMs: 1 });
  const bulk = () => client.bulk(unhurried(centre), "dataselect", {}, [line("S001")]);
  for (let i = 0; i < 5; i++) assert.equal((await bulk()).outcome, "failed");
  assert.equal(centre.requests.length, 3 * 5 + 2);
  centre.options.fault = undefined;
  assertWhole(await bulk());
});

Deno.test("every kind of redirect keeps the POST and its body", async () => {
  await using target = await startCentre(held);
  for (const status of [301, 302, 303, 307, 308]) {
    const fault = ({ path }) => ({ status, headers: { Location: target.url + path } });
    await using centre = await startCentre({}, { fault });
    assertWhole(await ask(centre));
  }
  target.options.fault = ({ path }) => ({ status: 302, headers: { Location: path } });
  assert.match((await ask(target)).cause, /without end/);
});

Deno.test("a signal stops a request that waits", async () => {
  const fault = () => ({ status: 503, headers: { "Retry-After": "600" } });
  await using centre = await startCentre(held, { fault });
  const stop = new AbortController();
  await assert.rejects(ask(centre, { signal: stop.signal, warn: () => stop.abort() }), /abort/);
});

Deno.test("a routing service says who holds each network", async () => {
  await using node = await startCentre(held);
  await using router = await startCentre({}, { routes: [{ network: "XX", url: node.url }] });
  const [client, at] = [new Client({ retryMs: 1 }), findCentre(`${router.url}/eidaws/routing/1`)];
  const elsewhere = { ...line("S001"), network: "ZZ" };
  const routes = [{ centre: findCentre(node.url), selections: [line("S001")] }];
  assert.deepEqual(await client.route(at, "dataselect", [line("S001"), elsewhere]), routes);
  assert.deepEqual(await client.route(at, "station", [elsewhere]), []);
  router.options.routes = undefined;
  await assert.rejects(client.route(at, "station", [elsewhere]), /cannot get routes from/);
});

Deno.test("a centre may allow under one request a second, and ask for rest after a 502", async () => {
  const gapWith = async (limits) => {
    await using centre = await startCentre(held, { fault: atFirst(1, { status: 502 }) });
    const limited = { ...unhurried(centre), ...limits };
    assertWhole(await new Client({ retryMs: 1 }).bulk(limited, "dataselect", {}, [line("S001")]));
    return centre.requests[1].time - centre.requests[0].time;
  };
  const gaps = await Promise.all([{ perSecond: 0.5 }, { restMs: 2000 }].map(gapWith));
  assert.ok(gaps.every((ms) => ms > 1900), `${gaps}`);
});

Deno.test("an unknown certificate fails at once, and DENO_CERT is named", async () => {
  const pem = Deno.readTextFileSync(new URL("self-signed.pem", import.meta.url));
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, cert: pem, key: pem, onListen() {} },
    () => new Response(),
  );
  const waits = [];
  const url = `https://127.0.0.1:${server.addr.port}`;
  const { cause } = await ask({ url }, { warn: (line) => waits.push(line) });
  assert.match(cause, /certificate is not trusted.*DENO_CERT/);
  assert.deepEqual(waits, []);
});
