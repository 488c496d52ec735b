/**
 * Compiles src/signal/kernels/*.as into binary.ts, which is committed so that users need no
 * compiler. With --check, only reports whether the committed file matches the sources.
 */
import asc from "assemblyscript/asc";

const FOLDER = new URL("../src/signal/kernels/", import.meta.url);
const TARGET = new URL("binary.ts", FOLDER);
const KERNELS = ["arrays", "cut", "correlate", "pairs"];
const FLAGS = "-O3 --enable simd --runtime stub --noAssert --importMemory --noExportMemory";

async function compile(): Promise<Uint8Array> {
  // The compiler insists on .ts, which Deno would try to check and lint.
  const sources = new Map(
    KERNELS.map((name) => [`${name}.ts`, Deno.readTextFileSync(new URL(`${name}.as`, FOLDER))]),
  );
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main(
    [...sources.keys(), ...FLAGS.split(" "), "--outFile", "kernels.wasm"],
    {
      readFile: (name: string) => sources.get(name) ?? null,
      writeFile: (_name: string, contents: Uint8Array | string) => {
        if (typeof contents !== "string") binary = contents;
      },
      listFiles: () => [],
    },
  );
  if (error || !binary) throw new Error(`cannot compile the kernels:\n${stderr.toString()}`);
  return binary;
}

function asModule(binary: Uint8Array): string {
  const lines = btoa(String.fromCharCode(...binary)).replace(/.{1,96}/g, "$&\n");
  return "// Generated from the .as files beside it by `deno task kernels`. Do not edit.\n" +
    `export const BINARY: string = \`\n${lines}\`;\n`;
}

const built = asModule(await compile());
if (!Deno.args.includes("--check")) {
  Deno.writeTextFileSync(TARGET, built);
} else if (Deno.readTextFileSync(TARGET) !== built) {
  console.error("src/signal/kernels/binary.ts differs from its sources. Run `deno task kernels`.");
  Deno.exit(1);
}
