import { sacplotCommand } from "../sacplot.ts";

export const command = sacplotCommand("sacp1", "index");
