// A custom decoder for CEF lines whose vendor writes plain words where key=value pairs belong:
//   -o customDecoder=./examples/src/decoders/cef-words.ts
import type { CustomDecoder } from "headrace/plugin";

export default {
  schema: "name string, severity int, words array<string>",
  decode(record) {
    const [, , , , , name, severity, ...extension] = Buffer.from(record)
      .toString()
      .split(/(?<!\\)\|/);
    return name === "Heartbeat" ? null : { name, severity, words: extension.join("|").split(" ") };
  },
} satisfies CustomDecoder;
