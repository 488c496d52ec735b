import type { Command } from "../flags/flags.ts";
import { sacplotCommand } from "../sacplot.ts";

export const command: Command = sacplotCommand("sacprs", "degrees");
