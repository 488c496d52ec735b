/** The files that hold a whole event. Their libraries are slow to load, so they stand apart. */
import { explaining } from "../errors.ts";
import { readArchive } from "../formats/archive/archive.ts";
import { NAMED_LIKE_PICKLE, type ReadContainer } from "../formats/input-files.ts";
import { looksLikePickle, readGroup } from "./pickle/input.ts";
import { looksLikeSac } from "../formats/sac/sac.ts";
import { looksLikeZip } from "../formats/archive/zip.ts";

export const readContainer: ReadContainer = ({ path, file }, bytes) =>
  explaining(`cannot read ${path}`, () => {
    if (looksLikeZip(bytes) || file.endsWith(".aimbat")) {
      return { kind: "archive", path, bytes, measurement: readArchive(bytes) };
    }
    const isPickle = !looksLikeSac(bytes) &&
      (NAMED_LIKE_PICKLE.test(file) || looksLikePickle(bytes));
    return isPickle ? { kind: "pickle", path, bytes, ...readGroup(bytes) } : undefined;
  });
