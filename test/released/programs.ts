/** Only for `deno check`, which passes over a file of an excluded folder unless it is imported. */
import "./v1/program.ts";
import "./v2/program.ts";
import "./v3/program.ts";
