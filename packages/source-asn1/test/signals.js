// Three values of fixtures/signals.asn. pycrate made the binary encodings.
import { fileURLToPath } from "node:url";

export const SIGNALS = {
  schemaFilePath: fileURLToPath(new URL("fixtures/signals.asn", import.meta.url)),
  mainTag: "Signal",
};

export const ROWS = [
  {
    serial: 1,
    kind: "setup",
    fields: [
      { id: 1, value: { IMSI: "001010123456789" } },
      { id: 2, value: { Route: { hops: 70000 } } },
    ],
    note: "hi",
  },
  {
    serial: 515,
    kind: "paging",
    fields: [
      { id: 3, value: { Flags: { bytes: "abc0", bits: 12 } } },
      { id: 9, value: { unknown: "0102" } },
    ],
  },
  { serial: 65535, kind: "release", fields: [], inner: { via: '{"direct":true}' } },
];

const XER = [
  `<Signal><serial>1</serial><fields>
    <Field><id>1</id><value><IMSI>00010121 436587F9</IMSI></value></Field>
    <Field><id>2</id><value><Route><hops>70000</hops></Route></value></Field>
  </fields><note>hi</note></Signal>`,
  `<Signal><serial>515</serial><kind><paging/></kind><fields>
    <Field><id>3</id><value><Flags>101010111100</Flags></value></Field><Field><id>9</id><value>0102</value></Field>
  </fields></Signal>`,
  "<Signal><serial>65535</serial><kind><release/></kind><fields/><inner><Route><via><direct/></via></Route></inner></Signal>",
];

const fromHex = (...messages) => messages.map((hex) => Buffer.from(hex, "hex"));

export const MESSAGES = {
  aper: fromHex("200001100109a000010121436587f9020430011171086869", "40020380100302abc009020102", "50ffff400140"),
  uper: fromHex("2000110084d00010121436587f900101911171074690", "40203801018155e00481008100", "5ffff4002800"),
  xer: XER.map((text) => Buffer.from(text)),
};

/** Its unknown field holds a BOOLEAN, since in BER that must be a value too. */
export const DER = fromHex(
  "3026800101a21d300f800101a10a040800010121436587f9300a800102a105810301117083026869",
  "301f80020203810102a216300a800103a105030304abc03008800109a1030101ff",
  "3010800300ffff810101a2008404a2028000",
);
