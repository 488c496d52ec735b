import { sacplotCommand } from "../sacplot.ts";

export const command = sacplotCommand("sacpaz", "azimuth");
