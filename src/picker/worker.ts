/** The entry of the worker, in Deno and in a browser. */
import { serveJobs } from "./jobs.ts";

const serve = serveJobs((message) => postMessage(message));
addEventListener("message", ({ data }) => serve(data));
