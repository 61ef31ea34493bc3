import { expect } from "chai";
import { createContext } from "headrace";
import { failure } from "../support.js";
import { asHttpFs } from "./httpfs.js";
import { exception, standIn } from "./servers.js";

describe("renames on HttpFS", () => {
  let hdfs;
  const writer = createContext({ workers: 0 })
    .createDataFrame([{ n: 1 }])
    .write.format("csv");
  const overwrite = () => writer.option("singleFile", true).mode("overwrite").save(`webhdfs://${hdfs.host}/a`);
  const stored = () => [...hdfs.files].filter(([, { bytes }]) => bytes).map(([path, { bytes }]) => `${path} ${bytes}`);

  /** Calls `intervene` before each rename to /a. If it gives true, that rename is refused. */
  function beforeRename(intervene) {
    const { fault } = hdfs;
    hdfs.fault = (call, response) => {
      if (call.query.destination !== "/a" || !intervene(call)) return fault(call, response);
      exception(response, 500, "IOException", "It broke");
      return true;
    };
  }

  beforeEach(async () => (hdfs = asHttpFs(await standIn())));
  afterEach(() => hdfs.close());

  it("replace a single file", async () => {
    hdfs.put("/a", "old");
    await overwrite();
    expect(stored()).to.eql(["/a 1\n"]);
  });

  it("try again when a file came and went between two looks", async () => {
    const { fault } = hdfs;
    let refusals = 0;
    hdfs.fault = (call, response) => {
      if (call.query.destination !== "/a" || refusals++ > 0) return fault(call, response);
      response.writeHead(200, { "content-type": "application/json" }).end('{"boolean":false}');
      return true;
    };
    await overwrite();
    expect([refusals, stored()]).to.eql([2, ["/a 1\n"]]);
  });

  it("put the old file back if the new one cannot be moved in", async () => {
    hdfs.put("/a", "old");
    beforeRename(({ path }) => !hdfs.files.has("/a") && !path.endsWith(".old"));
    await failure(overwrite(), "IO_FAILED", /It broke/);
    expect(stored()).to.eql(["/a old"]);
  });

  it("say where the old file is if that fails too", async () => {
    hdfs.put("/a", "old");
    beforeRename(() => !hdfs.files.has("/a"));
    const { message } = await failure(overwrite(), "IO_FAILED");
    expect(stored()).to.eql([`${/now (\S+)\.$/.exec(message)[1]} old`]);
  });

  it("leave nothing inside a directory that another job has just made", async () => {
    beforeRename(() => void hdfs.put("/a/theirs", "2"));
    await failure(writer.save(`webhdfs://${hdfs.host}/a`), "PATH_EXISTS");
    expect(stored()).to.eql(["/a/theirs 2"]);
  });
});
