export * from "./autocorrelation.ts";
