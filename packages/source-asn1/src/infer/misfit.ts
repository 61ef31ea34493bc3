// Where nothing fits, the schema, the encoding or the framing is wrong, and a table of nulls would hide that.
import { HeadraceError, type Host } from "@headrace/core";
import { headText } from "../framing/digits.js";
import { startsWithTag, startTags, type Model } from "../model.js";
import { modelRequest, type Library } from "../notation/library.js";
import { describeTag } from "../tags.js";
import type { Chosen, RootRequest } from "./root.js";
import { firstHead, firstTag, smallRecords, type SampleRequest } from "./sample.js";
import { countFaults, OTHER_RULES, shareRead, TRIAL_RECORDS } from "./trials.js";
import type { Tuning } from "./tune.js";

const NAMES = { ber: "BER", aper: "aligned PER", uper: "unaligned PER", xer: "XER" } as const;

type Rules = keyof typeof NAMES;

export async function refuseXml(request: SampleRequest): Promise<void> {
  const { framing, fileHeaderBytes, recordHeaderBytes } = request.options;
  const first = framing === "auto" && fileHeaderBytes + recordHeaderBytes === 0 ? await firstHead(request) : undefined;
  const text = first ? headText(first.head) : "";
  // eslint-disable-next-line no-control-regex -- BER has these, and XML cannot
  if (!/^\s*<(\?xml|!--|[A-Za-z][\w.:-]*[\s/>])/.test(text) || /[\0-\x08]|-----BEGIN /.test(text)) return;
  const message = "this is XML, not BER. If it is XER, set encodingRules=xer.";
  throw new HeadraceError("INVALID_OPTION", message, { place: { file: first!.file } });
}

/** For data in which no record fits. It throws if the cause is plain, and else leaves the records to the mode. */
export async function explainMisfit(
  { library, name, model, doubts }: Chosen & { readonly library: Library },
  { firstFault }: Tuning,
  request: RootRequest,
  host: Host,
): Promise<void> {
  const first = await firstHead(request);
  if (!first) return;
  const rules = request.options.encodingRules as Rules;
  // BER that is merely cut short or damaged may pass for PER, which has little to check.
  if (rules === "ber" && (await startsAsItShould(model, request, host))) return;
  const fitting: Rules[] = [];
  for (const other of Object.keys(NAMES) as Rules[])
    if (other !== rules && (await readsAs(other, library, name, request, host))) fitting.push(other);
  if (fitting.length > 0) {
    const fault = firstFault === undefined ? "" : ` (${firstFault})`;
    const message = `no ${name} can be read as ${NAMES[rules]}${fault}, but the data reads as ${fitting.map((other) => NAMES[other]).join(" and as ")}. Set encodingRules=${fitting[0]}.`;
    throw new HeadraceError("INVALID_SCHEMA", message, { place: { file: first.file } });
  }
  const assumed = doubts.find(({ message }) => message.includes("TAGS was assumed"));
  if (rules === "ber")
    await checkFirstTag(model, request, host, assumed && " IMPLICIT TAGS was assumed, since the schema has no header.");
}

async function readsAs(
  rules: Rules,
  library: Library,
  name: string,
  request: RootRequest,
  host: Host,
): Promise<boolean> {
  const options = { ...request.options, encodingRules: rules, openTypes: "bytes" as const, typesById: [] };
  if (options.recordPath !== undefined || options.framing === "blocks" || options.framing === "pem") return false;
  const build = (): Model => library.compile(name, modelRequest(options)).model;
  if (rules !== "ber") return (await shareRead(build, { ...request, options }, host)) === 1;
  const records = await smallRecords({ ...request, options }, TRIAL_RECORDS, host).catch(() => []);
  return records.length > 0 && countFaults(build(), records) === 0;
}

async function startsAsItShould(model: Model, request: SampleRequest, host: Host): Promise<boolean> {
  const first = await firstTag(request, host);
  return !first || startsWithTag(model, model.root, first.tag);
}

export async function checkFirstTag(model: Model, request: SampleRequest, host: Host, note = ""): Promise<void> {
  const first = await firstTag(request, host);
  if (!first || first.tag < 0 || startsWithTag(model, model.root, first.tag)) return;
  const expected = startTags(model, model.root).slice(0, 10).map(describeTag).join(" or ");
  const message = `the data starts with ${describeTag(first.tag)}, but ${model.root.names[0] ?? "a record"} starts with ${expected}. Check mainTag and the framing.${note} ${OTHER_RULES}`;
  throw new HeadraceError("INVALID_SCHEMA", message, { place: { file: first.file } });
}
