import { field, quoted, UniqueNames, type Host, type Inferred, type InferRequest, type Problem } from "@headrace/core";
import { columnName } from "./cef/dictionary.js";
import { bindSchema, extraColumns, type Header, type LogColumn, type LogState } from "./columns.js";
import { logBlocks } from "./framing.js";
import type { Settings } from "./options.js";
import { Sample, type Sighting } from "./sample.js";
import { timeRemedy } from "./time/advice.js";
import { checkTimeOptions } from "./time/parser.js";

/** Finds the columns of CEF or LEEF. With `isStrict`, a key keeps its type however few of its values convert. */
export async function inferSchema(
  request: InferRequest<unknown>,
  settings: Settings,
  header: Header,
  host: Host,
  isStrict = false,
): Promise<Inferred<LogState>> {
  checkTimeOptions(settings, request.isColumn);
  const sample = new Sample({ ...settings, isColumn: request.isColumn });
  try {
    // A user's schema needs no sample, except to find the labels and spellings behind its names.
    if (!request.schema || settings.pivotFields || settings.foldKeys) await readSample(sample, request, settings, host);
  } finally {
    sample.close();
  }
  const asText = isStrict ? [] : sample.sightings.filter(({ failed, converted }) => failed > converted);
  const sampled = sampledColumns(sample, header, settings, new Set(asText));
  const columns = request.schema ? bindSchema(request.schema, sampled, header, settings) : sampled;
  const lostTimes = asText.filter(
    (sighting) => sample.typeOf(sighting) === "timestamp" && !settings["epoch.millis.fields"]?.includes(sighting.text),
  );
  return {
    schema: { fields: columns.map(({ name, type }) => field(name, type)) },
    state: {
      origins: columns.map(({ origin }) => origin),
      pivotKeys: [...sample.pivotKeys],
      zones: sample.zones,
      isStrict,
      isColumn: request.isColumn,
    },
    problems: request.schema ? [] : lostTimes.map((sighting) => timeLeftAsText(sighting, sample)),
  };
}

async function readSample(
  sample: Sample,
  { inputs }: InferRequest<unknown>,
  settings: Settings,
  host: Host,
): Promise<void> {
  let wanted = settings.maxRecords! < 0 ? Infinity : settings.maxRecords!;
  for await (const input of inputs()) {
    for await (const block of logBlocks(input, settings, host)) {
      if (wanted > 0) wanted -= sample.add(block, input.file, wanted);
      if (wanted === 0 && !(settings.scanKeys && sample.addLateKeys(block, input.file))) return;
    }
  }
}

/** The header, the keys of `epoch.millis.fields`, other keys and labels by first appearance, then the extras. */
function sampledColumns(
  sample: Sample,
  header: Header,
  settings: Settings,
  asText: ReadonlySet<Sighting>,
): LogColumn[] {
  const extras = extraColumns(settings);
  const fixedNames = [...header.columns, ...extras].map(({ name }) => name);
  const reserved = new UniqueNames(fixedNames);
  const millisKeys = [...new Set(settings["epoch.millis.fields"])];
  const sightings = sample.sightings.filter(({ isLabel, text }) => isLabel || !millisKeys.includes(text));

  // Keys keep their names, even those that differ only in case. Labels, and keys named like the header, give way.
  const keys = [...millisKeys, ...sightings.filter(({ isLabel }) => !isLabel).map(({ text }) => text)];
  const names = new UniqueNames([...fixedNames, ...keys.map((key) => columnName(key, settings))]);
  const keyName = (key: string): string => (reserved.has(key) ? names.claim(key) : columnName(key, settings));
  const spellings = new Map<number, string[]>();
  for (const [key, slot] of sample.slots.keys) spellings.set(slot, [...(spellings.get(slot) ?? []), key]);

  return [
    ...header.columns,
    ...millisKeys.map((key): LogColumn => ({
      ...field(keyName(key), "timestamp"),
      origin: { from: "pairs", keys: [key].filter(settings.dialect.isKey), labels: [] },
    })),
    ...sightings.map((sighting): LogColumn => {
      const { isLabel, text, name, slot } = sighting;
      return {
        ...field(
          isLabel ? names.claim(name) : keyName(text),
          asText.has(sighting) ? "string" : sample.typeOf(sighting),
        ),
        origin: { from: "pairs", keys: spellings.get(slot) ?? [], labels: isLabel ? [text] : [] },
      };
    }),
    ...extras,
  ];
}

function timeLeftAsText({ name, failure }: Sighting, sample: Sample): Problem {
  return {
    kind: "ambiguous-column",
    file: failure!.file,
    message: `${quoted(name)} was left as text, because ${quoted(failure!.text)} is no time of a known form`,
    remedy: timeRemedy(failure!.text, sample.times),
  };
}
