import { sacplotCommand } from "../sacplot.ts";

export const command = sacplotCommand("sacp2", "zero");
