/** The view of a station in a real page, with the test in the place of its host. */
import { fileURLToPath } from "node:url";

let bundle;

function build() {
  const entry = fileURLToPath(new URL("./station-entry.ts", import.meta.url));
  const args = ["bundle", "--quiet", "--platform", "browser", entry];
  const { stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
  return new TextDecoder().decode(stdout);
}

export async function showStation(page, history, handlers) {
  await page.exposeFunction("host", (name, ...values) => handlers[name](...values));
  await page.evaluate(async ([code, history]) => {
    const address = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
    (await import(address)).show(history, globalThis.host);
  }, [bundle ??= build(), history]);
  return () => page.locator(".aimbat-station[aria-busy=false]").waitFor();
}
