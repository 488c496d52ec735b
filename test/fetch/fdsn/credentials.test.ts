import assert from "node:assert/strict";
import { findCentre } from "../../../src/fetch/fdsn/centres.ts";
import { Client } from "../../../src/fetch/fdsn/client.ts";
import { Credentials, readCredentials } from "../../../src/fetch/fdsn/credentials.ts";
import { answerChallenge } from "../../../src/fetch/fdsn/digest.ts";
import { atFirst, exampleHoldings, startCentre } from "./centre.ts";

const held = exampleHoldings({ stations: 1 });
const [start] = held.origins;
const LINE = { network: "XX", station: "*", location: "", channel: "*", start, end: start + 4e6 };
const PASSWORD = 'pâss "word": #1';
const TOKEN = "-----BEGIN PGP MESSAGE-----\n\nmadeUpToken\n-----END PGP MESSAGE-----\n";
const closed = (more) => ({ restricted: ["*"], users: { ada: PASSWORD }, ...more });

function clientWith(text, warn) {
  const credentials = text && new Credentials(text, "the file");
  const client = new Client({ credentials, retryMs: 1, warn });
  return ({ url }) =>
    client.bulk({ ...findCentre(url), perSecond: 1000 }, "dataselect", {}, [LINE]);
}
const seen = (centre) => JSON.stringify(centre.requests);

Deno.test("Digest gives the answers of RFC 7616's examples", () => {
  const cnonce = "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ";
  const login = { user: "Mufasa", password: "Circle of Life" };
  for (
    const [algorithm, response] of [
      ["MD5", "8ca523f5e9506fed4657c9700eebdbec"],
      ["SHA-256", "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"],
    ]
  ) {
    const header = 'Basic realm="other", Digest realm="http-auth@example.org", ' +
      `qop="auth, auth-int", algorithm=${algorithm}, ` +
      'nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v"';
    assert.ok(answerChallenge(header, login, "GET", "/dir/index.html", cnonce).includes(response));
  }
});

Deno.test("a password opens restricted data, and is neither sent nor kept", async () => {
  for (const algorithm of ["MD5", "SHA-256"]) {
    await using centre = await startCentre(held, closed({ algorithm }));
    assert.match((await clientWith()(centre)).cause, /restricted/);
    assert.match((await clientWith(`${centre.url} ada wrong`)(centre)).cause, /refused the user/);
    const { bytes, ...rest } = await clientWith(`${centre.url}/ ada ${PASSWORD}`)(centre);
    assert.equal(bytes.length, held.miniseed[0].length);
    assert.doesNotMatch(JSON.stringify(rest), /word|"ada/);
    assert.doesNotMatch(seen(centre), /word/);
  }
});

Deno.test("credentials go to no other host, by name or by redirect, and never as Basic", async () => {
  await using other = await startCentre(held, closed());
  const fault = ({ headers, path }) =>
    headers.authorization && { status: 307, headers: { Location: other.url + path } };
  await using centre = await startCentre(held, closed({ fault }));
  const ask = clientWith(`${centre.url} ada ${PASSWORD}`);
  assert.match((await ask(centre)).cause, /never follow/);
  assert.match((await ask(other)).cause, /restricted/);
  assert.doesNotMatch(seen(other), /authorization/);
  centre.options.fault = () => ({ status: 401, headers: { "WWW-Authenticate": "Basic realm=x" } });
  assert.match((await ask(centre)).cause, /not by HTTP Digest/);
  assert.doesNotMatch(seen(centre), /Basic/);
});

Deno.test("an EIDA token is traded once, and again when what it bought expires", async () => {
  await using centre = await startCentre(held, closed({ token: TOKEN }));
  const ask = clientWith(TOKEN);
  const trades = () => centre.requests.filter(({ path }) => path.endsWith("/auth")).length;
  for (const due of [1, 2]) {
    const answers = await Promise.all([ask(centre), ask(centre)]);
    assert.deepEqual(answers.map(({ outcome }) => outcome), ["data", "data"]);
    assert.equal(trades(), due);
    centre.options.users = {};
  }
});

Deno.test("a token is shown only to a centre that offers to take it", async () => {
  await using plain = await startCentre(held);
  const warnings = [];
  assert.equal((await clientWith(TOKEN, (text) => warnings.push(text))(plain)).outcome, "data");
  assert.match(warnings.join(), /takes no EIDA token/);
  await using centre = await startCentre(held, { token: TOKEN });
  for (const reply of [{ status: 307, headers: { Location: plain.url } }, { status: 400 }]) {
    centre.options.fault = ({ path, body }) => path.endsWith("/auth") && { ...reply, body };
    const { cause } = await clientWith(TOKEN)(centre);
    assert.match(cause, /token/);
    assert.doesNotMatch(cause, /madeUp/);
  }
  assert.doesNotMatch(seen(plain), /madeUp/);
});

Deno.test("a centre that was away when the token was due gets it later", async () => {
  await using centre = await startCentre(
    held,
    closed({ token: TOKEN, fault: atFirst(5, "reset") }),
  );
  const ask = clientWith(TOKEN);
  assert.match((await ask(centre)).cause, /connection failed/);
  assert.equal((await ask(centre)).outcome, "data");
});

Deno.test("no error and no printing shows a credential", () => {
  const text = `\uFEFF# mine\r\niris ada secret\r\n${TOKEN}`;
  const credentials = new Credentials(text, "the file");
  assert.deepEqual(credentials.loginAt(findCentre("EarthScope")), {
    user: "ada",
    password: "secret",
  });
  assert.doesNotMatch(Deno.inspect(credentials) + JSON.stringify(credentials), /secret|madeUp/);
  for (
    const wrong of [
      () => new Credentials("ada:secret", "the file"),
      () => new Credentials("secret ada GFZ", "the file"),
      () => readCredentials("ada:secret"),
      () => findCentre("https://ada:secret@127.0.0.1"),
    ]
  ) assert.throws(wrong, ({ name, message }) => name === "AimbatError" && !/secret/.test(message));
});
