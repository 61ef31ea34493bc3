import { compile, project } from "./typescript.js";

describe("the options of a format that gives way", () => {
  it("are known to the compiler, unless a user's plugin declares the name", () => {
    const cwd = project({
      "bundled.ts": `
        import type { FileOptions } from "@headrace/core";
        declare module "@headrace/core" {
          interface FallbackFormatOptions {
            taken: FileOptions & { level: boolean };
            free: FileOptions & { level: boolean };
          }
        }`,
      "use.ts": `
        import { read, type DataFrameReader, type FileOptions } from "headrace";
        declare module "@headrace/core" {
          interface FormatOptions {
            taken: FileOptions & { level: number };
          }
        }
        read.format("taken").option("level", 1);
        // @ts-expect-error The user's type wins.
        read.format("taken").option("level", true);
        read.format("free").option("level", true);
        // @ts-expect-error The bundled type holds.
        read.format("free").option("level", 1);
        read.format("other").option("level", 1);
        export const plain: DataFrameReader = read.format("free");
        let either = read.format("free");
        either = read.format("other");
        await Promise.all([read.taken("path"), read.free("path"), read.cef("path")]);
        // @ts-expect-error There is no such shorthand.
        await read.other("path");`,
    });
    compile(cwd, ["bundled.ts", "use.ts"]);
  }).timeout(100_000);
});
