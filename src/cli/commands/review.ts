import { basename, resolve } from "node:path";
import { UsageError } from "../../errors.ts";
import { serveReview } from "../../hosts/review/server.ts";
import { ReviewSession } from "../../hosts/review/session.ts";
import type { Command } from "../flags/flags.ts";
import { note, print, warn } from "../messages.ts";
import { GRACE_MS, openBrowser, SERVE_FLAGS, SIGNALS } from "../serve.ts";

export const command: Command = {
  description: "A batch's events in the browser, the most doubtful first.\n" +
    "Each verdict and correction is stored as it is made, and the tables follow.",
  example: "aimbat review results",
  operands: ["RESULTS", "the --out folder of batch or merge"],
  flags: SERVE_FLAGS,
  async run(args) {
    if (args.operands.length > 1) {
      throw new UsageError("review takes one folder of results.\nJoin several with merge first.");
    }
    const [folder] = args.operands;
    const ended = Promise.withResolvers<number>();
    const session = new ReviewSession(folder, warn, () => ended.resolve(0));
    const server = await serveReview(session, `Review of ${basename(resolve(folder))}`);
    for (const [signal, code] of SIGNALS) Deno.addSignalListener(signal, () => ended.resolve(code));
    print(server.url);
    note("each change is stored at once. Press Quit in the browser, or Ctrl C here, to end.");
    if (!args.on("no-open")) openBrowser(server.url);

    const code = await ended.promise;
    await Promise.race([server.close(), new Promise((done) => setTimeout(done, GRACE_MS))]);
    const obstacle = await session.settle();
    if (obstacle) warn(obstacle);
    Deno.exit(code);
  },
};
