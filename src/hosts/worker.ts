/** Where the server and the kernel run a large event's steps. */
export const startWorker = (): Worker =>
  new Worker(new URL("../picker/worker.ts", import.meta.url), { type: "module" });
