import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createContext } from "@headrace/core";
import { runRemoteTask } from "@headrace/core/runner";
import { describeProvider } from "@headrace/testkit";
import { expect } from "chai";
import { headrace } from "../../../test/command.js";
import { failure, folder } from "../../../test/support.js";
import { ROOT } from "../../../test/typescript.js";

/** It notes each run in a file, and waits, so that a plugin that was built too early would lack its service. */
const setupOf = (site) => `
  import { appendFileSync } from "node:fs";
  import { setTimeout } from "node:timers/promises";
  import { threadId } from "node:worker_threads";
  import { Greeter } from "./greeter.ts";
  export default async (container) => {
    appendFileSync(new URL("${site}.runs", import.meta.url), threadId + "\\n");
    await setTimeout(20);
    container.register("Site", { useValue: "${site}" });
    container.register("Greeter", { useClass: Greeter });
  };`;

const root = folder({
  "package.json": '{ "type": "module" }',
  "greeter.ts": `
    import { inject, injectable } from "tsyringe";
    @injectable()
    export class Greeter {
      constructor(@inject("Site") private readonly site: string) {}
      greet() { return "hello from " + this.site; }
    }`,
  "provider.ts": `
    import { batchFromRows, toSchema } from "@headrace/core";
    import { inject, injectable } from "tsyringe";
    @injectable()
    export default class Greetings {
      apiVersion = 1;
      name = "greetings";
      constructor(@inject("Greeter") private readonly greeter: any) {}
      inferSchema() { return { schema: toSchema("text string") }; }
      planPartitions() { return { partitions: [1, 2, 3, 4] }; }
      readPartition(_: number, scan: any) { return [batchFromRows(scan.schema, [[this.greeter.greet()]])]; }
    }`,
  "format.ts": `
    import { decodeRecords, defineFileSource } from "@headrace/core";
    import { inject, injectable } from "tsyringe";
    @injectable()
    export default class Lines {
      constructor(@inject("Site") site: string) {
        const createDecoder = (scan: any) => decodeRecords(scan, () => [site]);
        Object.assign(this, defineFileSource({ name: "lines", schema: "site string", createDecoder }));
      }
    }`,
  "decoder.ts": `
    import { isMainThread } from "node:worker_threads";
    import { inject, injectable } from "tsyringe";
    @injectable()
    export default class Sites {
      name = "sites";
      schema = "site string, onMainThread boolean";
      constructor(@inject("Site") private readonly site: string) {}
      decode() { return [this.site, isMainThread]; }
    }`,
  ...Object.fromEntries(["north", "south", "once"].map((site) => [`${site}.ts`, setupOf(site)])),
  "throws.js": 'export default async () => { throw new RangeError("no vault"); };',
  "main-only.js": `
    import { isMainThread } from "node:worker_threads";
    export default () => { if (!isMainThread) throw new Error("no vault here"); };`,
  "no-function.js": "export const site = 1;",
  "input.json": "{}\n{}\n{}\n",
});
const at = (name) => join(root, name);

// The plugins have a tsyringe of their own, as they do beside an installed `headrace`.
mkdirSync(at("node_modules"));
cpSync(join(ROOT, "node_modules/tsyringe"), at("node_modules/tsyringe"), { recursive: true });
symlinkSync(join(ROOT, "node_modules/tslib"), at("node_modules/tslib"), "junction");

const JSON_FORMAT = { kind: "provider", names: ["json"], module: import.meta.resolve("@headrace/source-json") };

describe("a set-up module", function () {
  this.timeout(60_000);
  const contexts = [];
  function open(settings) {
    contexts.push(createContext({ workers: 2, splitSize: 3, plugins: [JSON_FORMAT], ...settings }));
    return contexts.at(-1);
  }
  const greetings = async ({ read }) => (await read.format(at("provider.ts")).load()).collect();
  const sites = async ({ read }) =>
    (await read.option("customDecoder", at("decoder.ts")).json(at("input.json"))).collect();
  afterEach(() => Promise.all(contexts.splice(0).map((context) => context.close())));

  it("serves class providers and decoders on every thread, and runs once on each", async () => {
    const context = open({ setup: at("once.ts") });
    expect(await sites(context)).to.eql(Array(3).fill({ site: "once", onMainThread: false }));
    // This adds a plugin, so the threads build their registries again.
    expect(await greetings(context)).to.eql(Array(4).fill({ text: "hello from once" }));
    const threads = readFileSync(at("once.runs"), "utf8").trim().split("\n");
    expect(threads)
      .to.eql([...new Set(threads)])
      .and.include("0");
    expect(threads.length).to.be.above(1);
    expect(context.container.resolve("Site")).to.equal("once");
  });

  it("is kept apart from another, in a process that runs the tasks of both", async () => {
    const runner = {
      description: "this process",
      async *run(tasks, signal) {
        for await (const task of tasks) yield* runRemoteTask(JSON.parse(JSON.stringify(task)), signal);
      },
    };
    const both = [open({ runner, setup: at("north.ts") }), open({ runner, setup: pathToFileURL(at("south.ts")) })];
    expect(await Promise.all(both.map(greetings))).to.eql(
      ["north", "south"].map((site) => Array(4).fill({ text: `hello from ${site}` })),
    );
  });

  it("is named when a dependency exists only on the calling thread", async () => {
    const context = open();
    context.container.register("Greeter", { useValue: { greet: () => "hello" } });
    await failure(greetings(context), "PLUGIN_FAILED", /class Greetings .*"Greeter".*createContext\(\{ setup/);
  });

  for (const [name, message] of [
    ["absent.ts", /Cannot find the set-up module ".*absent\.ts"/],
    ["no-function.js", /no-function\.js: the default export of a set-up module must be a function/],
    ["throws.js", /throws\.js: the set-up module failed: no vault$/],
    ["main-only.js", /main-only\.js: the set-up module failed: no vault here$/],
  ]) {
    it(`fails a read if it is ${name}`, () => {
      const count = async () => (await open({ setup: at(name) }).read.json(at("input.json"))).count();
      return failure(count, "PLUGIN_FAILED", message);
    });
  }

  it("cannot be a function", () => failure(() => open({ setup: () => {} }), "INVALID_ARGUMENT", /must name a module/));

  it("is given to the command with --setup", () => {
    const args = "cat input.json --setup ./north.ts --plugin ./decoder.ts -o customDecoder=sites -n 1".split(" ");
    const { stdout, stderr } = headrace(args, { cwd: root });
    expect(stdout, stderr).to.equal('{"site":"north","onMainThread":true}\n');
  });

  describeProvider("a class with a set-up module", {
    module: at("provider.ts"),
    setupModule: at("south.ts"),
    format: "greetings",
    sample: [],
    rowCount: 4,
    empty: false,
  });
});

describe("a class that takes its methods from defineFileSource", () => {
  it("is built with its dependencies, on worker threads", async () => {
    const context = createContext({ setup: join(root, "north.ts"), workers: 2, splitSize: 2 });
    await context.register(join(root, "format.ts"));
    const df = await context.read.format("lines").load(folder({ "a.txt": "1\n2\n" }));
    expect(await df.collect()).to.eql([{ site: "north" }, { site: "north" }]);
    await context.close();
  });
});
