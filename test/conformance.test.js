import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createContext } from "headrace";
import { describeProvider, describeStore } from "headrace/testkit";
import { expect } from "chai";
import { BUNDLED_PLUGINS, PLUGINS_GIVING_WAY } from "../dist/plugins.js";
import { example } from "./command.js";
import { file, folder } from "./support.js";

const cef = readFileSync(example("firewall.cef"), "utf8");
const leef = `LEEF:1.0|Weir|Screen|1|allow|src=192.0.2.1\tdstPort=443\tisLoginEvent=true
<134>Mar 17 09:41:29 edge1 LEEF:2.0|Weir|Screen|1|deny|^|devTime=17/03/2024^devTimeFormat=dd/MM/yyyy^sev=6
LEEF:2.0|Weir|Screen|1|deny|x7C|src=192.0.2.3|srcBytes=5120
`;
const syslog = `<34>1 2024-03-17T09:41:27Z edge1 su - ID47 [origin ip="192.0.2.1"][meta a="1" b="2"] failed
2024-03-17T09:41:28.5+01:00 edge2 sshd[41]: Accepted publickey
<13>Mar 17 2024 09:41:29 edge1 kernel: é
`;
const ber = readFileSync(example("calls.ber"));
const calls = { options: { schemaFilePath: example("calls.asn") }, sample: example("calls.ber") };

const written = folder();
const nested = createContext({ workers: 0 }).createDataFrame(
  [
    [1, "a", { x: 1n, y: ["p"] }],
    [2, null, null],
    [3, "c", { x: null, y: [] }],
  ],
  "id int, text string, inner struct<x: long, y: array<string>>",
);

/** Saves three rows and none, in a format that has no form that is easy to write by hand. */
function saved(format) {
  const [sample, empty] = ["sample", "empty"].map((name) => join(written, `${name}.${format}`));
  before(async () => {
    await nested.write.format(format).option("singleFile", true).save(sample);
    await nested.limit(0).write.format(format).option("singleFile", true).save(empty);
  });
  return { sample, empty, rowCount: 3 };
}

describe("the bundled formats", () => {
  const subjects = {
    cef: { sample: example("firewall.cef"), rowCount: 6, malformed: file(`${cef}CEF:0|cut short\n${cef}`) },
    leef: { sample: file(leef), rowCount: 3, malformed: file(`${leef}LEEF:1.0|cut short\n${leef}`) },
    syslog: { sample: file(syslog), rowCount: 3, malformed: file(`${syslog}no header\n${syslog}`) },
    csv: {
      options: { header: true, inferSchema: true },
      sample: file('id,text\n1,a\n2,"b,""c"""\n3,\n4,é\n'),
      rowCount: 4,
      malformed: file("id,text\n1,a\n2,b,surplus\n3,c\n"),
    },
    json: {
      sample: file('{"id":1,"a":{"b":"x","c":[1,2]}}\n{"id":2}\n{"id":3,"a":{"b":"é"}}\n'),
      rowCount: 3,
      malformed: file('{"id":1}\n{"id":\n{"id":3}\n'),
    },
    arrow: saved("arrow"),
    parquet: saved("parquet"),
    asn1: { ...calls, rowCount: 4, malformed: file(Buffer.concat([ber, ber.subarray(0, 20)])) },
    "asn1-records": { sample: calls.sample, rowCount: 4 },
    // SEQUENCE { INTEGER 1, BOOLEAN true }, then SEQUENCE { NULL }.
    "asn1-dump": { sample: file(Buffer.from("30060201010101ff30020500", "hex")), rowCount: 5 },
    // Its rows are those of another format, and its store is checked in webhdfs/. This is its listing.
    webhdfs: { options: { output: "LIST" }, sample: folder({ a: "1", b: "22" }), rowCount: 2, empty: folder() },
  };
  const providers = [...BUNDLED_PLUGINS, ...PLUGINS_GIVING_WAY].filter(({ kind }) => kind === "provider");

  it("all have a sample here", () => expect(subjects).to.have.all.keys(providers.map(({ names }) => names[0])));

  it("are all declared by their packages, for those who install one alone", () => {
    for (const { module, names, givesWay } of providers) {
      const { headrace } = JSON.parse(readFileSync(new URL("../package.json", module)));
      expect(headrace.formats).to.include.members(names);
      if (givesWay) expect(headrace.givesWay).to.include.members(names);
    }
  });

  for (const {
    module,
    names: [format],
  } of providers)
    describeProvider(format, { module, format, ...subjects[format] });
});

describeStore("the local file system", { root: folder() });
