import { expect } from "chai";
import { BUNDLED_PLUGINS, PLUGINS_GIVING_WAY } from "../dist/plugins.js";
import { createContext } from "headrace";

describe("the bundled plugins", () => {
  it("are listed under the names that they give themselves", async () => {
    const context = createContext();
    for (const { names } of [...BUNDLED_PLUGINS, ...PLUGINS_GIVING_WAY].filter(({ kind }) => kind === "provider")) {
      const { name, aliases } = await context.describeFormat(names[0]);
      expect([name, ...aliases]).to.eql(names);
    }
  });
});
