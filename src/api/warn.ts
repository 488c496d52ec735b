import { inJupyter } from "../hosts/jupyter/comm.ts";
import { inWords, type Message } from "../remedies.ts";

export const warn = (text: Message): void => console.warn(`warning: ${inWords(text, "library")}`);
/** A notebook shows the standard error on red, as if something had failed. */
export const note = (text: Message): void =>
  console[inJupyter() ? "log" : "warn"](`note: ${inWords(text, "library")}`);
