export * from "./for-programs.js";
export * from "./for-plugins.js";
