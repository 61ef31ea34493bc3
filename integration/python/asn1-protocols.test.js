import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { bytes, inFormOf, plain, read, written } from "../../packages/source-asn1/test/asn1.js";
import { file } from "../../test/support.js";
import { CORPUS } from "../corpus/corpus.js";
import { runPython } from "./python.js";

const at = (path) => join(CORPUS, "asn1", path);

describe("messages that pycrate makes of public schemas", function () {
  this.timeout(300_000);
  for (const [schemas, mainTag, encodingRules, count] of [
    [["s1ap_14_4_0"], "S1AP-PDU-Descriptions.S1AP-PDU", "aper", 1500],
    [["rrc_8_6_0"], "EUTRA-RRC-Definitions.DL-DCCH-Message", "uper", 400],
    [["rrc_8_6_0"], "EUTRA-RRC-Definitions.BCCH-DL-SCH-Message", "uper", 200],
    [["cam_pdu_descriptions_1_3_2", "its_container_1_2_1"], "CAM-PDU-Descriptions.CAM", "uper", 100],
  ]) {
    it(`${mainTag}, as hex lines and run together`, async () => {
      const schemaFilePath = schemas.map((name) => at(`corpus/automatic-tags/${name}.asn`)).join();
      const cases = runPython("asn1_protocols.py", schemaFilePath, mainTag, encodingRules, String(count));
      const messages = cases.map(({ hex }) => hex);
      const options = { schemaFilePath, mainTag, encodingRules, fieldDecoders: "none" };
      for (const input of [messages.join("\n"), bytes(...messages)]) {
        const { rows, examples } = await read(file(input), options, { splitSize: 20_000 });
        expect([rows.length, examples]).to.eql([count, []]);
        cases.forEach(({ hex, expected }, row) => expect(inFormOf(expected, plain(rows[row])), hex).to.eql(expected));
      }
    });
  }
});

describe("cacert.pem, through the modules of 2009", function () {
  this.timeout(120_000);
  const options = { schemaFilePath: at("corpus/pkix-2009"), mainTag: "PKIX1Explicit-2009.Certificate" };
  const decoded = { ...options, openTypes: "decode", bigIntegers: "CertificateSerialNumber" };

  /** The one value within choices and open types. */
  const inner = (value) => (typeof value === "object" ? inner(Object.values(value)[0]) : value);
  const FACTS = {
    BasicConstraints: ({ cA, pathLenConstraint = null }) => [cA, pathLenConstraint],
    KeyUsage: ({ names }) => names,
    KeyIdentifier: (hex) => hex,
    AuthorityKeyIdentifier: ({ keyIdentifier = null }) => keyIdentifier,
    CertificatePolicies: (policies) => policies.map(({ policyIdentifier }) => policyIdentifier),
    CRLDistributionPoints: (points) =>
      points
        .flatMap((point) => point.distributionPoint.fullName)
        .flatMap((name) => name.uniformResourceIdentifier ?? []),
    GeneralNames: (names) => names.flatMap(({ rfc822Name }) => rfc822Name ?? []),
    unknown: (hex) => hex,
  };
  const factsOf = (value) => Object.entries(value).map(([name, member]) => FACTS[name]?.(member) ?? null)[0];
  /** The modules do not know some attributes, which are short strings. */
  const textOf = (value) => (value.unknown ? bytes(value.unknown).toString("utf8", 2) : inner(value));

  it("has the subjects and extensions that cryptography finds", async () => {
    const { rows, examples } = await read(at("x509/cacert.pem"), decoded);
    const found = plain(rows).map(({ toBeSigned: { subject, extensions = [] } }) => ({
      subject: subject.rdnSequence.flat().map(({ type, value }) => [type, textOf(value)]),
      extensions: extensions.map(({ extnID, critical, extnValue }) => [extnID, critical, factsOf(extnValue)]),
    }));
    expect([found, examples]).to.eql([runPython("certificates.py", at("x509/cacert.pem")), []]);
  });

  it("is written back byte for byte", async () => {
    const blocks = readFileSync(at("x509/cacert.pem"), "latin1").matchAll(/-----BEGIN [^\n]*\n([^-]*)/g);
    const der = Buffer.concat(Array.from(blocks, ([, digits]) => Buffer.from(digits, "base64")));
    for (const openTypes of ["bytes", "decode"]) {
      const output = await written(at("x509/cacert.pem"), { ...decoded, openTypes }, options);
      expect(output.equals(der), openTypes).to.equal(true);
    }
  });
});
