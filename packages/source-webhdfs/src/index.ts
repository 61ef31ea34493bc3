import type { DataSourceProvider, StoreProvider } from "@headrace/core";
import { webHdfsProvider, type WebHdfsOptions } from "./provider.js";
import { webHdfsStore } from "./store.js";

export type { WebHdfsOptions };

declare module "@headrace/core" {
  interface FormatOptions {
    webhdfs: WebHdfsOptions;
  }
  interface FormatWriteOptions {
    webhdfs: WebHdfsOptions;
  }
}

export default [webHdfsStore, webHdfsProvider] as unknown as readonly [StoreProvider, DataSourceProvider];
