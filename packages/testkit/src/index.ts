export { describeCodec, type CodecUnderTest } from "./codec.js";
export { describeProvider } from "./provider.js";
export { describeStore, type StoreUnderTest } from "./store.js";
export type { ProviderUnderTest } from "./subject.js";
export type { TestRunner } from "./suite.js";
