import { decodeRecords, defineFileSource, Type } from "headrace/plugin";
import type { DataSourceProvider, FileOptions } from "headrace/plugin";

const options = Type.Object({
  separator: Type.String({ default: "|", minLength: 1, description: "What stands between the fields." }),
});

export interface MyFormatOptions extends FileOptions {
  separator: string;
}

// Lets editors complete the options.
declare module "headrace/plugin" {
  interface FormatOptions {
    "my-format": MyFormatOptions;
  }
}

const provider: DataSourceProvider = defineFileSource({
  name: "my-format",
  description: "Lines of a time, a level and a message",
  options,
  schema: "time timestamp, level string, message string",
  createDecoder: (scan) =>
    // Each line is a record. Text is converted to the columns' types, and an exception marks the record as malformed.
    decodeRecords(scan, (record) => {
      const { separator } = scan.options;
      const [time, level, ...message] = record.toString().split(separator);
      if (message.length === 0) throw new Error(`expected three fields with ${separator} between them`);
      return { time, level, message: message.join(separator) };
    }),
});

export default provider;
