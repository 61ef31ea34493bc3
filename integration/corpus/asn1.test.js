import { readFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { expect } from "chai";
import { Library } from "../../packages/source-asn1/dist/notation/library.js";
import { inFormOf, plain, read } from "../../packages/source-asn1/test/asn1.js";
import { CORPUS, corpusFiles } from "./corpus.js";

const at = (path) => join(CORPUS, "asn1", path);
const TAP = at("tap3/TAP-0312.asn");

/** By the start of a file's name: its schema, its type, and whether that is the only one to fit. */
const SCHEMAS = [
  ["simpleTypes", "spark-asn1/simpleTypes.asn", "GenericCallDataRecord", true],
  ["baseFile", "spark-asn1/simpleTypesLarge.asn", "GenericCallDataRecord", true],
  ["nestedExample", "spark-asn1/nestedExample.asn", "Human", true],
  ["rap_", "tap3", "RapDataInterChange", true],
  ["(tap_|TD|sample-DataInterChange)", "tap3/TAP-0312.asn", "DataInterChange", true],
  ["(cacert|sample-Certificate)", "x509", "Certificate", true],
  ["cms-signed.SignedData", "cms", "SignedData", true],
  ["cms-enveloped.EnvelopedData", "cms", "EnvelopedData", true],
  ["cms-", "cms", "ContentInfo", true],
  ["(sample-LDAP|message-)", "ldap", "LDAPMessage", true],
  ["search_request", "ldap", "SearchRequest", true],
  ["search_result", "ldap", "SearchResultEntry", true],
  ["modify-", "ldap", "ModifyRequest", true],
  ["gprs-", "3gpp-32298", "GPRSChargingDataTypes.GPRSRecord", true],
];

describe("every encoded ASN.1 file", () => {
  for (const expectedPath of corpusFiles("asn1", /\.expected\.json$/)) {
    const path = expectedPath.replace(".expected.json", "");
    const [, schema, type, unique] = SCHEMAS.find(([start]) => new RegExp(`^${start}`).test(basename(path)));
    it(relative(CORPUS, path), async () => {
      const expected = JSON.parse(readFileSync(expectedPath));
      for (const mainTag of unique ? [type, undefined] : [type]) {
        const { rows, counts } = await read(
          path,
          { schemaFilePath: at(schema), mainTag, fieldDecoders: "none" },
          { splitSize: 3000 },
        );
        expect([inFormOf(expected, plain(rows)), counts]).to.eql([expected, {}]);
      }
      expect((await read(path)).counts, "with no schema").to.eql({});
    });
  }

  it("with filler has its records at the stated offsets", async () => {
    const places = async (name) =>
      (await read(at(`filler/${name}`), {}, { format: "asn1-records" })).rows.map(({ offset, record }) => [
        Number(offset),
        record.length,
      ]);
    expect(await places("block_test0.ber")).to.eql([
      [0, 16],
      [16, 12],
      [2048, 9],
      [2057, 7],
      [4096, 8],
    ]);
    expect(await places("zero_test0.ber")).to.eql([
      [0, 16],
      [23, 12],
    ]);
  });

  it("of TAP streams the calls that its batch holds", async () => {
    for (const expectedPath of corpusFiles("asn1", /(tap_|TD|DataInterChange).*\.expected\.json$/)) {
      const [{ transferBatch }] = JSON.parse(readFileSync(expectedPath));
      const expected =
        transferBatch?.callEventDetails.map((call) => ({
          ...call,
          "batchControlInfo.sender": transferBatch.batchControlInfo.sender,
        })) ?? [];
      const options = {
        schemaFilePath: TAP,
        recordPath: "transferBatch.callEventDetails",
        headerFields: "batchControlInfo.sender",
        fieldDecoders: "none",
      };
      const { rows, counts } = await read(expectedPath.replace(".expected.json", ""), options, { splitSize: 100 });
      expect([plain(rows), counts]).to.eql([plain(expected), {}]);
    }
  });

  it("of 3GPP gives digits, times and addresses", async () => {
    const { rows, counts } = await read(at("constructed/gprs-32297-rel16.cdr"), {
      schemaFilePath: at("3gpp-32298"),
      mainTag: "GPRSRecord",
    });
    expect(counts).to.eql({});
    expect(rows[0].pGWRecord).to.deep.include({
      servedIMSI: "001010000000001",
      servedMSISDN: "15555550101",
      "p-GWAddress": "192.0.2.1",
      servingNodePLMNIdentifier: "001-01",
      recordOpeningTime: new Date("2024-03-02T13:05:01Z"),
    });
  });
});

describe("every ASN.1 module", () => {
  const files = corpusFiles("asn1", /\.asn$/);
  for (const directory of new Set(files.map(dirname))) {
    it(`in ${relative(CORPUS, directory)} parses, and each type resolves unless it needs a missing module`, () => {
      const library = new Library(
        files
          .filter((path) => dirname(path) === directory)
          .map((path) => ({ path, text: readFileSync(path, "latin1") })),
      );
      const errors = library.candidates().flatMap(({ model }) => {
        try {
          return model().definitions.length > 0 ? [] : ["no definitions"];
        } catch (error) {
          // gtp-guard uses two types that it neither defines nor imports.
          return /which is missing|gtp-guard.*"(AddressString|ETSIAddress)" is not defined/.test(error.message)
            ? []
            : [error.message];
        }
      });
      expect(library.faults).to.eql([]);
      expect(library.candidates()).to.not.be.empty;
      expect([...new Set(errors)]).to.eql([]);
    });
  }
});
