import { expect } from "chai";
import fc from "fast-check";
import { failure, file, withoutNulls } from "../../../test/support.js";
import { counted, HEADER, read, wording } from "./cef.js";

const readSyslog = (text, options, settings) => read(file(text), options, { format: "syslog", ...settings });
const at = (time) => new Date(`2024-03-01T${time}Z`);
const TEN = at("10:00:00");

describe("the prefix of an event", () => {
  for (const [prefix, priority, time, host] of [
    ["<134>Apr  3 09:41:27", 134, "1970-04-03T09:41:27Z", null],
    ["Apr 03 2021 09:41:27 CET FW01", null, "2021-04-03T08:41:27Z", "FW01"],
    ["Apr 03 09:41:27 NAS app[1]:", null, "1970-04-03T09:41:27Z", "NAS"],
    [
      "99 <14>1 2021-04-03T09:41:27.5+02:00 CEF-relay.example app - - -",
      14,
      "2021-04-03T07:41:27.5Z",
      "CEF-relay.example",
    ],
    ["<14>1 - - app - - -", 14, null, null],
    ["??", null, null, null],
    ["<14>gw1", 14, null, "gw1"],
    ["<14>Mar  1 10:00:00 2024 gw1", 14, TEN, "gw1"],
    ["<14>2024 Mar  1 10:00:00 gw1", 14, TEN, "gw1"],
    ["Fri Mar  1 11:00:00 CET 2024 gw1", null, TEN, "gw1"],
    ["2024-03-01 11:00:00 +0100 gw1", null, TEN, "gw1"],
    ["<14>2024-03-01T10:00Z gw1", 14, TEN, "gw1"],
    ["<14>03/01/2024:10:00:00 GMT gw1 0-PPE-0 :", 14, null, "gw1"],
    ["Mar 1 2024 10:00:00 PM gw1", null, at("22:00:00"), "gw1"],
    ["2024-03-01 10:00:00\tLocal0.Info\t192.0.2.1", null, TEN, "192.0.2.1"],
    ["Mar 1 2024 10:00:00 <local0.info> 192.0.2.1", null, TEN, "192.0.2.1"],
    ["Mar 1 2024 10:00:00 mail.example", null, TEN, "mail.example"],
    ["Mar 1 2024 10:00:00 a Mar 1 09:59:59 b Mar 1 09:59:58 c", null, TEN, "c"],
    ["2024/03/01:10:00:00  gw1", null, TEN, "gw1"],
    ["1709287200000 gw1", null, TEN, "gw1"],
    ["Mar  1 10:00:00 2024-03-01T09:59:58Z gw1", null, TEN, "gw1"],
    ["<14>Mar  1 10:00:00 relay Mar  1 2024 09:59:58 gw1", 14, TEN, "gw1"],
    ["Mar  1 10:00:00 relay 1 2024-03-01T09:59:58Z gw1 app - - -", null, TEN, "gw1"],
    ["Mar  1 2024 10:00:00 relay fwd[7]: <14>Mar  1 09:59:58 gw1", null, TEN, "gw1"],
    ["Mar  1 10:00:00 gw1 2024-03-01 09:59:58,123 INFO", null, TEN, "gw1"],
    ["Mar  1 10:00:00 gw1 app: 2024-03-01 09:59:58 main", null, TEN, "gw1"],
  ]) {
    it(prefix, async () => {
      expect((await read(file(`${prefix} ${HEADER}`), { syslog: true })).rows[0]).to.deep.include({
        syslogPriority: priority,
        syslogTime: time && new Date(time),
        syslogHost: host,
        syslogPrefix: prefix,
        CEFVersion: "CEF:0",
      });
    });
  }

  it("takes neither the zone nor the unit of the event", async () => {
    const line = `Mar  1 2024 10:00:00 gw1 ${HEADER}dtz=Asia/Tokyo\n1709287200000 gw1 ${HEADER}`;
    const { rows } = await read(file(line), { syslog: true, epochUnit: "seconds" });
    expect(rows.map(({ syslogTime }) => syslogTime)).to.eql([TEN, TEN]);
  });
});

describe("the format syslog", () => {
  const plain = (row) => Object.entries(withoutNulls(row)).map(([name, value]) => [name.replace("syslog", ""), value]);
  const user = { Priority: 13, Facility: 1, Severity: 5 };

  for (const [line, expected] of [
    [
      "<165>Mar  1 10:00:00 gw1 su[41]: failed for ann ",
      {
        Priority: 165,
        Facility: 20,
        Severity: 5,
        Time: TEN,
        Host: "gw1",
        App: "su",
        Pid: "41",
        message: "failed for ann ",
      },
    ],
    ["Mar  1 10:00:00 gw1 postfix/smtpd: a: b", { Time: TEN, Host: "gw1", App: "postfix/smtpd", message: "a: b" }],
    ["2024-03-01T11:00:00.5+01:00 ::1 kernel:", { Time: at("10:00:00.5"), Host: "::1", App: "kernel", message: "" }],
    ["Mar  1 10:00:00 gw1 -- MARK --", { Time: TEN, Host: "gw1", message: "-- MARK --" }],
    ["Mar  1 10:00:00 cron[7]:run", { Time: TEN, App: "cron", Pid: "7", message: "run" }],
    ["Mar  1 10:00:00 gw1 http://a.example/ fell", { Time: TEN, Host: "gw1", message: "http://a.example/ fell" }],
    ["Mar  1 10:00:00 gw1 CEF: 0|a|b", { Time: TEN, Host: "gw1", message: "CEF: 0|a|b" }],
    [
      "Mar  1 10:00:00 gw1 2024-03-01 09:00:00 all well",
      { Time: TEN, Host: "gw1", message: "2024-03-01 09:00:00 all well" },
    ],
    [
      "Mar  1 10:00:00 hub <13>Mar  1 09:59:58 gw1 app: hi",
      { ...user, Time: TEN, Relay: "hub", Host: "gw1", App: "app", message: "hi" },
    ],
    [
      "Mar  1 10:00:00 gw1 2024-03-01T09:00:00Z Started a: b",
      { Time: TEN, Host: "gw1", message: "2024-03-01T09:00:00Z Started a: b" },
    ],
    ["<13>date=2024-03-01 act=deny", { ...user, message: "date=2024-03-01 act=deny" }],
    ["<13>41: *Mar  1 10:00:00: %SYS-5-X: up", { ...user, Time: TEN, message: "41: *Mar  1 10:00:00: %SYS-5-X: up" }],
    ["<13>1 - - - - - -", user],
    [
      "<13>1 2024-03-01T10:00:00Z gw1 app 41 ID7 - \ufeffhé [x]",
      { ...user, Time: TEN, Host: "gw1", App: "app", Pid: "41", MessageId: "ID7", message: "hé [x]" },
    ],
    ["<13>1 1709287200.5 gw1 flows a b c", { ...user, Time: at("10:00:00.5"), Host: "gw1", message: "flows a b c" }],
    [
      String.raw`<13>1 - - - - - [a@1 ip="1" ip="\"2\] \\ \n"][b] [c]`,
      {
        ...user,
        Data: [
          {
            id: "a@1",
            params: [
              { name: "ip", value: "1" },
              { name: "ip", value: String.raw`"2] \ \n` },
            ],
          },
          { id: "b", params: [] },
        ],
        message: "[c]",
      },
    ],
  ]) {
    it(line, async () => {
      const { rows, counts } = await readSyslog(line, { year: 2024 });
      expect([Object.fromEntries(plain(rows[0])), counts]).to.eql([expected, {}]);
    });
  }

  for (const [line, cause, message] of [
    ["  at main (app.js)", /no syslog priority or time.*multiLine/, "  at main (app.js)"],
    ["<192>1 - h a - - - hi", /priority is above 191/, "hi"],
    ['<13>1 - h a - - [a b="1] hi', /structured data/, '[a b="1] hi'],
  ]) {
    it(`says what is wrong with ${line}, and keeps its text`, async () => {
      const result = await readSyslog(line);
      expect(wording(result, "malformed-record")).to.match(cause);
      expect(result.rows[0].message).to.equal(message);
    });
  }

  it("is framed as CEF is", async () => {
    const records = ["<13>Mar  1 10:00:00 gw1 app: one\n  two", "<13>Mar  1 10:00:01 gw1 app: three"];
    for (const [text, options] of [
      [`${records.join("\0")}\0`],
      [counted(records)],
      [records.join("\n"), { multiLine: true }],
    ])
      expect((await readSyslog(text, options)).rows.map(({ message }) => message)).to.eql(["one\n  two", "three"]);
  });

  it("reports times with no year, and reads them in the zone that is given", async () => {
    const text = "Jan  1 10:00:00 gw1 a: b\nJul  1 10:00:00 gw1 a: b";
    expect((await readSyslog(text)).counts).to.eql({ "guessed-time": 2 });
    const { rows } = await readSyslog(text, { year: 2024, timeZone: "Europe/Berlin" });
    expect(rows.map(({ syslogTime }) => syslogTime)).to.eql([
      new Date("2024-01-01T09:00Z"),
      new Date("2024-07-01T08:00Z"),
    ]);
  });

  it("follows a user's schema", async () => {
    const line = '<13>1 - h a 41 - [x y="1"]';
    const schema = "syslogPid int, syslogdata string, syslogSeverity string";
    expect((await readSyslog(line, {}, { schema })).rows).to.eql([
      { syslogPid: 41, syslogdata: '[x y="1"]', syslogSeverity: "5" },
    ]);
    await failure(readSyslog(line, {}, { schema: "mesage string" }), "INVALID_SCHEMA", /Did you mean "message"/);
    await failure(readSyslog(line, {}, { schema: "syslogData int" }), "INVALID_SCHEMA", /must be a string, or array/);
  });

  it("gives back any message that was written as RFC 5424 says", () => {
    const word = fc.stringMatching(/^[a-z][a-z0-9.@_-]{0,12}[a-z]$/);
    const text = fc.stringMatching(/^[a-z "\\\][=é-]{0,30}$/);
    const param = fc.record({ name: word, value: text }, { noNullPrototype: true });
    const element = fc.record({ id: word, params: fc.array(param, { maxLength: 3 }) }, { noNullPrototype: true });
    const record = fc.record(
      {
        syslogPriority: fc.nat(191),
        syslogTime: fc.option(
          fc.date({ min: new Date("1971-01-01"), max: new Date("2099-01-01"), noInvalidDate: true }),
        ),
        syslogHost: fc.option(word),
        syslogApp: fc.option(word),
        syslogPid: fc.option(word),
        syslogMessageId: fc.option(word),
        syslogData: fc.option(fc.array(element, { minLength: 1, maxLength: 3 })),
        message: fc.option(text),
      },
      { noNullPrototype: true },
    );
    const paramText = ({ name, value }) => ` ${name}="${value.replace(/["\\\]]/g, "\\$&")}"`;
    const lineOf = ({ syslogPriority, syslogTime, syslogData, message, ...names }) => {
      const data = syslogData?.map(({ id, params }) => `[${id}${params.map(paramText).join("")}]`).join("");
      const fields = [syslogTime?.toISOString(), ...Object.values(names), data].map((field) => field ?? "-");
      return `<${syslogPriority}>1 ${fields.join(" ")}${message === null ? "" : ` ${message}`}`;
    };
    return fc.assert(
      fc.asyncProperty(fc.array(record, { minLength: 1 }), async (records) => {
        const then = (df) => df.select(Object.keys(records[0]));
        const { rows, counts } = await readSyslog(records.map(lineOf).join("\n"), {}, { then });
        expect([rows, counts]).to.eql([records, {}]);
      }),
    );
  });
});
