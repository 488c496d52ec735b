export * from "./headers.ts";
