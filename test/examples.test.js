import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { describeProvider } from "headrace/testkit";
import { TicketProvider } from "../examples/dist/tickets/provider.js";
import { example, headrace } from "./command.js";

const path = (name) => fileURLToPath(new URL(`../examples/${name}`, import.meta.url));
const run = (name) => execFileSync(process.execPath, [path(`dist/${name}.js`)], { encoding: "utf8" });

function rows(args, options) {
  const { stdout, stderr } = headrace(["cat", ...args], options);
  expect(stderr).to.equal("");
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

describe("the examples", () => {
  const calls = [example("calls.ber"), "-f", "asn1", "-o", `schemaFilePath=${example("calls.asn")}`];

  it("tour the fluent API", () => expect(run("tour")).to.include("Connections to port 22: 3"));
  it("flatten calls", () => expect(run("flatten-calls")).to.match(/^imsi,.*\n\d+,/));
  it("inject a service", () => expect(run("tickets/main")).to.equal("1 Gate stuck\n3 Gate leaks\n"));

  it("decode CEF lines", () =>
    expect(
      rows([example("words.log"), "-f", "cef", "-o", `customDecoder=${path("src/decoders/cef-words.ts")}`]),
    ).to.eql([
      { name: "Level high", severity: 6, words: ["upper", "pond", "2.4m"] },
      { name: "Gate stuck", severity: 9, words: ["north"] },
    ]));

  it("decode ASN.1 records", () => {
    const decoded = rows([...calls, "-o", `customDecoder=${path("src/decoders/call-summary.ts")}`]);
    expect(decoded.map(({ kind }) => kind)).to.eql(rows(calls).map(({ call }) => (call ? "call" : "message")));
  });

  it("find LEEF by the name that its package declares", () =>
    expect(rows(["-f", "leef", "samples/events.leef"], { cwd: path("leef") })[1]).to.include({ dstPort: 22 }));
});

const tickets = [1, 2, 3].map((id) => ({ id, title: `Ticket ${id}`, opened: new Date(id) }));
describeProvider("the tickets example", {
  setup(context) {
    const useValue = { count: async () => tickets.length, page: async (at, size) => tickets.slice(at, at + size) };
    context.container.register("TicketService", { useValue });
    return context.register(TicketProvider);
  },
  format: "tickets",
  options: { pageSize: 2 },
  sample: [],
  rowCount: 3,
  empty: false,
});
