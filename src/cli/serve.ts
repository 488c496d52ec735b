/** Shows the picker in the browser, until Quit or an interrupt. */
import { sparingOthersHeaders } from "../hosts/others-headers.ts";
import { servePicker } from "../hosts/server.ts";
import { InputSaver } from "../export/write-back/input.ts";
import { leaveRecipe } from "../export/write-back/unsaved-recipe.ts";
import type { PickerOptions } from "../picker/protocol.ts";
import { PickerSession } from "../picker/session.ts";
import type { Arguments, Flag } from "./flags/flags.ts";
import { note, print, warn } from "./messages.ts";
import { openForPicker } from "./flags/picker.ts";

export const SERVE_FLAGS: Record<string, Flag> = {
  "no-open": { help: "only print the address; do not open the browser" },
};

/** The exit code after each signal, as a shell gives it. */
const SIGNALS: [Deno.Signal, number][] = Deno.build.os === "windows"
  ? [["SIGINT", 130]]
  : [["SIGINT", 130], ["SIGTERM", 143], ["SIGHUP", 129]];

/** How long a browser's open connection may hold up the end. */
const GRACE_MS = 1000;

export async function serve(args: Arguments, options: PickerOptions): Promise<never> {
  const { input, measurement, resume } = openForPicker(args, options);
  const saver = options.mode === "view" ? undefined : new InputSaver(input, measurement);
  let obstacle = saver?.obstacle();
  if (obstacle) warn(obstacle);

  const ended = Promise.withResolvers<number>();
  const session = new PickerSession(measurement, options, {
    save: saver && sparingOthersHeaders(saver),
    quit: () => ended.resolve(0),
    notices() {
      obstacle &&= saver?.obstacle();
      return obstacle ? [obstacle] : [];
    },
  });
  // A recipe's decisions count as unsaved work.
  resume();

  const server = await servePicker(session, `${measurement.gather.quake.name} AIMBAT`);
  announce(
    server.url,
    args,
    ended.resolve,
    "press Quit in the browser to end. Closing the tab loses nothing.",
  );

  const code = await ended.promise;
  try {
    if (code !== 0 && saver && session.state().unsaved) {
      const path = leaveRecipe(measurement, saver.folder);
      note(`unsaved work is in ${path}.\nTo go on, run the same command with --recipe ${path}`);
    }
  } finally {
    await closeSoon(server);
  }
  Deno.exit(code);
}

/** Prints the address and opens it. From now on, a signal calls `end` with its exit code. */
export function announce(
  url: string,
  args: Arguments,
  end: (code: number) => void,
  advice: string,
): void {
  for (const [signal, code] of SIGNALS) Deno.addSignalListener(signal, () => end(code));
  print(url);
  note(advice);
  if (!args.on("no-open")) openBrowser(url);
}

export async function closeSoon(server: { close(): Promise<void> }): Promise<void> {
  await Promise.race([server.close(), new Promise((done) => setTimeout(done, GRACE_MS))]);
}

function openBrowser(url: string): void {
  const openers: Record<string, string[]> = {
    darwin: ["open"],
    windows: ["rundll32", "url.dll,FileProtocolHandler"],
  };
  const [program, ...args] = [...openers[Deno.build.os] ?? ["xdg-open"], url];
  const failed = (): void => warn("cannot open a browser.\nOpen the address above in one.");
  try {
    const silent = { stdin: "null", stdout: "null", stderr: "null" } as const;
    const browser = new Deno.Command(program, { args, ...silent, detached: true }).spawn();
    browser.status.then(({ success }) => success || failed());
  } catch {
    failed();
  }
}
