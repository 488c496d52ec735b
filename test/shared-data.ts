import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { PUBLIC_DATA, testNeeding } from "./needs.ts";

const folder = fileURLToPath(new URL("../../shared/data/", import.meta.url));

/** The path of a file of the public data, which lies beside the checkout. */
export const shared = (path) => folder + path;

export const SHARED = { [PUBLIC_DATA]: existsSync(folder) };

/** A test that needs the public data and nothing else. */
export const sharedTest = (name, fn) => testNeeding(SHARED, name, fn);
