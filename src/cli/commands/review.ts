import { basename, resolve } from "node:path";
import { UsageError } from "../../errors.ts";
import { serveReview } from "../../hosts/review/server.ts";
import { ReviewSession } from "../../hosts/review/session.ts";
import type { Command } from "../flags/flags.ts";
import { warn } from "../messages.ts";
import { announce, closeSoon, SERVE_FLAGS } from "../serve.ts";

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
    const advice =
      "each change is stored at once. Press Quit in the browser, or Ctrl C here, to end.";
    announce(server.url, args, ended.resolve, advice);

    const code = await ended.promise;
    await closeSoon(server);
    const obstacle = await session.settle();
    if (obstacle) warn(obstacle);
    Deno.exit(code);
  },
};
