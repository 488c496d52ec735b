export * from "./preprocess.ts";
