import { sacplotCommand } from "../sacplot.ts";

export const command = sacplotCommand("sacprs", "degrees");
