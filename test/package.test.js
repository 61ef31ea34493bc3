import { expect } from "chai";
import { BUNDLED_PLUGINS } from "../dist/plugins.js";
import { createContext } from "headrace";

describe("the bundled plugins", () => {
  it("are listed under the names that they give themselves", async () => {
    const context = createContext();
    for (const { names } of BUNDLED_PLUGINS.filter(({ kind }) => kind === "provider")) {
      const { name, aliases } = await context.describeFormat(names[0]);
      expect([name, ...aliases]).to.eql(names);
    }
  });
});
