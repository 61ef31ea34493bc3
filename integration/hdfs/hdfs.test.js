import { execFileSync } from "node:child_process";
import { userInfo } from "node:os";
import { expect } from "chai";
import { createContext } from "headrace";
import { describeContract, upload } from "../../test/webhdfs/contract.js";
import { certificate, gateway, PREFIX, USER_CRED } from "../../test/webhdfs/servers.js";
import { headrace } from "../../test/command.js";
import { failure, file, reading } from "../../test/support.js";
import { startCluster } from "./cluster.js";

describe("real HDFS", function () {
  this.timeout(600_000);
  const read = reading(createContext, "webhdfs");
  const options = { "user.name": userInfo().username };
  let cluster, knox;
  const url = (path) => `webhdfs://${cluster.nameNodes.join(",")}${path}`;

  before(async () => {
    cluster = await startCluster();
    knox = await gateway(cluster.nameNodes[0], cluster.superuser);
  });
  after(async () => {
    knox?.close();
    await cluster?.stop();
  });

  describeContract("direct", () => url("/direct"), options);
  describeContract("behind a gateway", () => `webhdfs://${knox.host}${PREFIX}/knox`, {
    certValidation: "Y",
    userCred: USER_CRED,
    caFile: file(certificate.cert),
  });

  it("refuses a user without permission", () =>
    failure(upload(url("/direct/x"), "1", { "user.name": "nobody" }), "ACCESS_DENIED", /Permission denied/));

  it("keeps the permissions and the group of what it overwrites", async () => {
    const call = async (method, path, query) => {
      const search = new URLSearchParams({ ...query, "user.name": cluster.superuser });
      return (await fetch(`http://${cluster.nameNodes[0]}/webhdfs/v1${path}?${search}`, { method })).text();
    };
    const df = createContext({ workers: 0 }).createDataFrame([{ n: 1 }]);
    for (const [path, singleFile, permission] of [
      ["/private/file.json", true, "640"],
      ["/private/folder", false, "750"],
    ]) {
      const writer = df.write.format("json").options({ ...options, singleFile });
      await writer.save(url(path));
      await call("PUT", path, { op: "SETPERMISSION", permission });
      await call("PUT", path, { op: "SETOWNER", group: "audit" });
      await writer.mode("overwrite").save(url(path));
      const { FileStatus } = JSON.parse(await call("GET", path, { op: "GETFILESTATUS" }));
      expect(FileStatus).to.include({ permission, group: "audit" });
    }
  });

  it("serves the example and headrace ls", () => {
    const env = { ...process.env, HADOOP_USER_NAME: cluster.superuser };
    expect(String(execFileSync(process.execPath, ["examples/dist/webhdfs.js", url("/demo")], { env }))).to.match(
      /act=deny.*203\.0\.113\.9/s,
    );
    expect(headrace(["ls", url("/demo")], { env }).stdout).to.match(/ _SUCCESS\n.* act=allow\/\n/);
  });

  it("fails over to the other NameNode, and back", async () => {
    for (const active of [1, 0]) {
      await cluster.activate(active);
      await upload(url(`/failover/${active}`), "x", options);
    }
    expect((await read(url("/failover"), options)).rows).to.have.length(2);
    await failure(
      read(`webhdfs://${cluster.nameNodes[1]}/failover`, { ...options, retries: 0 }),
      "IO_FAILED",
      /StandbyException/,
    );
  });
});
