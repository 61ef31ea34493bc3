import { expect } from "chai";
import { SPARK_RESULTS } from "../../packages/quenya/test/spark-results.js";
import { runPython } from "./python.js";

describe("the results that Quenya's tests expect", () => {
  it("are those of real Spark", function () {
    this.timeout(300_000);
    expect(runPython("spark_oracle.py")).to.eql(SPARK_RESULTS);
  });
});
