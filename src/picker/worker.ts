/** The entry of the worker, in Deno and in a browser. */
import { jobServer } from "./jobs.ts";

const serve = jobServer((message) => postMessage(message));
addEventListener("message", ({ data }) => serve(data));
