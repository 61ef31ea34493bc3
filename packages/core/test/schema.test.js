import { schemaToDDL, toSchema } from "@headrace/core";
import { expect } from "chai";
import { failure } from "../../../test/support.js";

describe("DDL text", () => {
  it("reads Spark's spellings", () => {
    expect(
      toSchema("a BIGINT NOT NULL, `b ``c` array<struct<d: decimal(5, 2), e tinyint>>, f: varchar(9), g decimal")
        .fields,
    ).to.eql([
      { name: "a", type: "long", nullable: false },
      {
        name: "b `c",
        type: {
          kind: "array",
          element: {
            kind: "struct",
            fields: [
              { name: "d", type: { kind: "decimal", precision: 5, scale: 2 }, nullable: true },
              { name: "e", type: "byte", nullable: true },
            ],
          },
        },
        nullable: true,
      },
      { name: "f", type: "string", nullable: true },
      { name: "g", type: { kind: "decimal", precision: 10, scale: 0 }, nullable: true },
    ]);
  });

  it("writes what it reads", () => {
    const ddl = "a long not null, `b.c` array<struct<d: decimal(5,2), e: struct<>>>";
    expect(schemaToDDL(toSchema(ddl))).to.equal(ddl);
  });

  for (const [ddl, code, message] of [
    ["a strng", "INVALID_SCHEMA", /character 3.*Did you mean "string"/],
    ["a int,", "INVALID_SCHEMA", /expected a field name, found the end/],
    ["a int, a int", "INVALID_SCHEMA", /Two fields/],
    ["a decimal(39,0)", "INVALID_SCHEMA", /precision/],
    [`a ${"array<".repeat(100_000)}`, "LIMIT_EXCEEDED", /100 deep/],
  ]) {
    it(`refuses ${ddl.slice(0, 20)}`, () => failure(() => toSchema(ddl), code, message));
  }
});
