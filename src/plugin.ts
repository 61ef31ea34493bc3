// `headrace/plugin`: for those who write a format, store, codec or decoder.
export * from "@headrace/core";
