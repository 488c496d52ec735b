import { sacplotCommand } from "../sacplot.ts";

export const command = sacplotCommand("sacpbaz", "backazimuth");
