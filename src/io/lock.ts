/** One writer at a time in a folder. The system ends a lock with its process, even a killed one. */
import { AimbatError, systemCause } from "../errors.ts";
import { isMissing } from "./names.ts";

/** Readers share a folder with each other, and a writer with nobody. */
type Access = "read" | "write";

/** How long to wait for a save, which takes a second or so. */
const PATIENCE_MS = 30_000;
const RETRY_MS = 25;

/** The real paths of the folders in which this thread is the writer. */
const writingIn = new Set<string>();

export const folderBusyError = (folder: string): AimbatError =>
  new AimbatError(`another run is busy in ${folder}.\nTry again when it has ended.`);

/** A worker leaves the warning to the thread that started it, which locks the same disk. */
let shouldWarn = !("WorkerGlobalScope" in globalThis);

/** Some network disks have no locks. The work goes on there, since one run alone is safe. */
function warnUnlocked(path: string, error: unknown): void {
  if (!shouldWarn) return;
  shouldWarn = false;
  const text = "warning: cannot lock %s: %s. Let only one run at a time write there.";
  console.warn(text, path, systemCause(error));
}

/** Null if someone else holds the lock. */
export function tryLock(folder: string, access: Access = "write"): Disposable | null {
  using lock = new DisposableStack();
  try {
    const place = Deno.realPathSync(folder);
    if (!lock.use(Deno.openSync(place)).tryLockSync(access === "write")) return null;
    if (access === "write") {
      writingIn.add(place);
      lock.defer(() => writingIn.delete(place));
    }
  } catch (error) {
    // Windows can lock no folder, and a folder that is not made yet has nothing to guard.
    const isExpected = Deno.build.os === "windows" || isMissing(error);
    if (access === "write" && !isExpected) warnUnlocked(folder, error);
  }
  return lock.move();
}

/** The pause before a lock is tried again. */
export function waitForLock(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
}

/** Waits for the locks of folders, given by their real paths. A writer never waits for itself. */
export function waitForLocks(
  folders: Iterable<string>,
  access: Access,
  patienceMs = PATIENCE_MS,
): Disposable {
  using locks = new DisposableStack();
  const end = Date.now() + patienceMs;
  // All take them in one order, so that no two wait for each other.
  for (const folder of [...new Set(folders).difference(writingIn)].sort()) {
    while (!locks.use(tryLock(folder, access))) {
      if (Date.now() >= end) throw folderBusyError(folder);
      waitForLock();
    }
  }
  return locks.move();
}

/** Waits for the lock on a file, which is made if it is missing. */
export function waitForFile(path: string): Disposable {
  const lock = new DisposableStack();
  try {
    lock.use(Deno.openSync(path, { write: true, create: true })).lockSync(true);
  } catch (error) {
    warnUnlocked(path, error);
  }
  return lock;
}
