import { field, UniqueNames, type Host, type Inferred, type InferRequest } from "@headrace/core";
import { bindSchema, extraColumns, headerColumns, isKey, type CefColumn, type CefState } from "./columns.js";
import { cefBlocks } from "./framing.js";
import { settingsOf, type CefOptions, type Settings } from "./options.js";
import { Sample } from "./sample.js";
import { unescapeValue } from "./slots.js";

export async function inferSchema(request: InferRequest<CefOptions>, host: Host): Promise<Inferred<CefState>> {
  const settings = settingsOf(request.options);
  const sample = new Sample(settings);
  try {
    // A user's schema needs no sample, except to find the labels and spellings behind its names.
    if (!request.schema || settings.pivotFields || settings.foldKeys) await readSample(sample, request, host);
  } finally {
    sample.close();
  }
  const sampled = sampledColumns(sample, request.format, settings);
  const columns = request.schema ? bindSchema(request.schema, sampled, settings) : sampled;
  return {
    schema: { fields: columns.map(({ name, type }) => field(name, type)) },
    state: { origins: columns.map(({ origin }) => origin), pivotKeys: [...sample.pivotKeys], zones: sample.zones },
    muted: settings["exception.log"] ? [] : ["malformed-record"],
  };
}

async function readSample(sample: Sample, { inputs, options }: InferRequest<CefOptions>, host: Host): Promise<void> {
  let wanted = options.maxRecords! < 0 ? Infinity : options.maxRecords!;
  for await (const input of inputs()) {
    for await (const block of cefBlocks(input, options, host)) {
      if ((wanted -= sample.add(block, input.file, wanted)) === 0) return;
    }
  }
}

/** The header, the keys of `epoch.millis.fields`, other keys and labels by first appearance, then the extras. */
function sampledColumns(sample: Sample, format: string, settings: Settings): CefColumn[] {
  const header = headerColumns(format);
  const extras = extraColumns(settings);
  const reserved = new UniqueNames([...header, ...extras].map(({ name }) => name));
  const millisKeys = [...new Set(settings.millisKeys)];
  const sightings = sample.sightings.filter(({ isLabel, text }) => isLabel || !millisKeys.includes(text));

  // Keys keep their names, even those that differ only in case. Labels, and keys named like the header, give way.
  const keys = [...millisKeys, ...sightings.filter(({ isLabel }) => !isLabel).map(({ text }) => text)];
  const names = new UniqueNames([...header, ...extras].map(({ name }) => name).concat(keys));
  const keyName = (key: string): string => (reserved.has(key) ? names.claim(key) : key);
  const spellings = new Map<number, string[]>();
  for (const [key, slot] of sample.slots.keys) spellings.set(slot, [...(spellings.get(slot) ?? []), key]);

  return [
    ...header,
    ...millisKeys.map((key): CefColumn => ({
      ...field(keyName(key), "timestamp"),
      origin: { from: "pairs", keys: [key].filter(isKey), labels: [] },
    })),
    ...sightings.map((sighting): CefColumn => {
      const { isLabel, text, slot } = sighting;
      const name = isLabel ? names.claim(settings.unescape ? unescapeValue(text) : text) : keyName(text);
      return {
        ...field(name, sample.typeOf(sighting)),
        origin: { from: "pairs", keys: spellings.get(slot) ?? [], labels: isLabel ? [text] : [] },
      };
    }),
    ...extras,
  ];
}
