export * from "./for-programs.js";
export * from "./released-helpers.js";
