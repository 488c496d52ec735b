/** The configuration as a command sees it. */
import { type Config, loadConfig } from "../options/config.ts";
import { type MeasureOptions, parseInstructions } from "../options/instructions.ts";
import type { Section } from "../legacy/config/config.ts";
import type { Instructions } from "../opening/instructions.ts";
import { warn } from "./messages.ts";

let loaded: Config | undefined;

/** Read once, so that each of its warnings is given once. */
export const commandConfig = (tell = warn): Config => loaded ??= loadConfig(tell);

/** As `parseInstructions`, with the configuration that the command has read. */
export function commandInstructions(options: MeasureOptions, section?: Section): Instructions {
  return parseInstructions({ ...options, config: true }, warn, section, () => commandConfig());
}
