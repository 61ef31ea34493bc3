import type { CefOptions } from "./cef/options.js";
import { cef } from "./cef/provider.js";
import type { CefWriteOptions } from "./cef/writer.js";
import { leef, type LeefOptions } from "./leef/provider.js";
import { syslog, type SyslogOptions } from "./syslog/provider.js";

export type { CefOptions, CefWriteOptions, LeefOptions, SyslogOptions };

declare module "@headrace/core" {
  interface FormatOptions {
    cef: CefOptions;
  }
  interface FallbackFormatOptions {
    leef: LeefOptions;
    syslog: SyslogOptions;
  }
  interface FormatWriteOptions {
    cef: CefWriteOptions;
  }
}

export { leef, syslog };
export default cef;
