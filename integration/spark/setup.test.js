import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "chai";
import { createContext, sparkRunner } from "headrace";
import { failure, file } from "../../test/support.js";
import { project } from "../../test/typescript.js";
import { python } from "../python/python.js";
import { CONF, here, MASTER } from "./support.js";

const setupOf = (site) => `
  let runs = 0;
  export default async (container) => container.register("Site", { useValue: { name: "${site}", run: ++runs } });`;

const root = project({
  "sites.ts": `
    import { batchFromRows, toSchema } from "headrace/plugin";
    import { inject, injectable } from "tsyringe";
    @injectable()
    export default class Sites {
      apiVersion = 1;
      name = "sites";
      constructor(@inject("Site") private readonly site: any) {}
      inferSchema() { return { schema: toSchema("site string, run int, pid int") }; }
      planPartitions() { return { partitions: [1, 2, 3, 4] }; }
      readPartition(_: number, scan: any) {
        return [batchFromRows(scan.schema, [[this.site.name, this.site.run, process.pid]])];
      }
    }`,
  "north.ts": setupOf("north"),
  "south.ts": setupOf("south"),
});
const at = (name) => join(root, name);

function expectFromExecutors(rows, site) {
  expect(rows.map(({ site, run }) => ({ site, run }))).to.eql(Array(4).fill({ site, run: 1 }));
  expect(rows.map(({ pid }) => pid)).not.to.include(process.pid);
}

describe("a set-up module under sparkRunner", function () {
  this.timeout(300_000);
  const runner = sparkRunner({ master: MASTER, conf: CONF });
  const sites = async ({ read }) => (await read.format(at("sites.ts")).load()).collect();
  after(() => runner.close());

  it("fills each executor's container once, apart from that of another context", async () => {
    const [north, south] = ["north.ts", "south.ts"].map((name) => createContext({ runner, setup: at(name) }));
    expectFromExecutors(await sites(north), "north");
    expectFromExecutors(await sites(south), "south");
    expectFromExecutors(await sites(north), "north");
  });

  it("is named when only the driver has a dependency", () => {
    const context = createContext({ runner });
    context.container.register("Site", { useValue: { name: "driver" } });
    return failure(sites(context), "PLUGIN_FAILED", /class Sites .*"Site".*setup/);
  });
});

describe("a set-up module in PySpark", function () {
  this.timeout(300_000);

  it("fills the containers of the driver and the executors", async () => {
    const plugins = ["./sites.ts"];
    const request = {
      master: MASTER,
      conf: CONF,
      registrations: { absent: { setup: "./absent.ts" }, none: { plugins }, north: { plugins, setup: "./north.ts" } },
      reads: { sites: { format: "sites" } },
    };
    const output = file("");
    const env = { ...process.env, PYTHONPATH: here("../../packages/spark/python") };
    const running = promisify(execFile)(python(), [here("session.py"), output], { cwd: root, env, maxBuffer: 1 << 26 });
    running.child.stdin.end(JSON.stringify(request));
    await running;

    const { absent, none, sites } = JSON.parse(readFileSync(output, "utf8"));
    expect(absent.error).to.match(/Cannot find the module "\.\/absent\.ts"/);
    expect(none.error).to.match(/class Sites .*setup/);
    expectFromExecutors(sites.value ?? expect.fail(sites.error), "north");
  });
});
