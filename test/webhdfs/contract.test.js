import { file } from "../support.js";
import { describeContract } from "./contract.js";
import { certificate, gateway, PREFIX, standIn, USER_CRED } from "./servers.js";

describe("WebHDFS", () => {
  let hdfs, knox;
  before(async () => {
    hdfs = await standIn();
    knox = await gateway(hdfs.host, "user1");
  });
  after(() => [hdfs, knox].forEach((server) => server.close()));

  describeContract("the stand-in", () => `webhdfs://${hdfs.host}/direct`, {});
  describeContract("the stand-in behind a gateway", () => `webhdfs://${knox.host}${PREFIX}/knox`, {
    certValidation: "Y",
    userCred: USER_CRED,
    caFile: file(certificate.cert),
  });
});
