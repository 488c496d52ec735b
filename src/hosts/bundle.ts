import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { AimbatError } from "../errors.ts";
import { cached } from "./bundle-cache.ts";

const inProject = (path: string): string =>
  fileURLToPath(new URL(`../../${path}`, import.meta.url));

const bundles = new Map<string, Promise<string>>();

/** The picker with the browser's end of a host, as one ES module. It is built when first needed. */
export function widgetBundle(
  host: "jupyter" | "server" | "page" | "review-jupyter" | "review-server" | "viewer-jupyter",
): Promise<string> {
  if (!bundles.has(host)) bundles.set(host, build(`widgets/hosts/${host}.ts`));
  return bundles.get(host)!.catch((error) => {
    bundles.delete(host);
    throw error;
  });
}

/** The worker as a classic script: a page from the disk may not start a module worker. */
export const workerBundle = (): Promise<string> => build("src/picker/worker.ts", "iife");

function build(entry: string, format = "esm"): Promise<string> {
  const run = (): Promise<string> => runBundler(entry, format);
  // Deno's first build downloads its bundler. Of two programs that do so at once, one can fail.
  return cached(inProject(""), basename(entry, ".ts"), () => run().catch(run));
}

async function runBundler(entry: string, format: string): Promise<string> {
  const options = [
    "--quiet",
    "--platform",
    "browser",
    "--format",
    format,
    "--minify",
    "--config",
    inProject("deno.json"),
  ];
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["bundle", ...options, inProject(entry)],
    env: { NO_COLOR: "1" },
  }).output();
  if (success) return new TextDecoder().decode(stdout);
  throw new AimbatError(
    `cannot build the picker: ${new TextDecoder().decode(stderr).trim()}\n` +
      "The first build downloads its libraries from npm, so it needs the network once.",
  );
}
