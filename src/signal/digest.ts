export * from "./checksums.ts";
