export { describeStore, type StoreUnderTest } from "./store.js";
export type { TestRunner } from "./suite.js";
