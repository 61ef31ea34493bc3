import { quoted, typeName, type Loss, type RecordNotes } from "@headrace/core";
import { firstValue } from "../ber.js";
import { startTags, type Model } from "../model.js";
import type { Asn1Options } from "../options.js";
import { ANY_TAG, describeTag } from "../tags.js";
import type { Remark } from "../transcode/transcoder.js";
import type { Finding } from "./decoder.js";

const KEEP = "rescuedDataColumn keeps its bytes.";

/** Passes a finding on as what it costs: a value, or the record's standing. */
export function noteFinding(
  finding: Finding,
  record: number,
  notes: RecordNotes,
  model: Model,
  { mode = "permissive", strict }: Asn1Options,
): void {
  const { kind, shape, holds, bytes, ofRecord } = finding;
  const place = shape.path === "" ? "the record" : quoted(shape.path);
  const tag = (): string => describeTag(firstValue(bytes)!.tag);
  const loss = (message: string, remedy: string, name = shape.path || "value"): Loss => ({
    name,
    value: Buffer.from(bytes),
    message,
    remedy,
  });

  // Without tags, the transcoder has told what is absent.
  if (kind === "missing" && model.tagless) return;
  if (kind === "outside") return notes.malformed(record, `${place} ${finding.violation}`);
  // Under strict, the record of a negative value is malformed instead.
  if (kind === "doubtful" && strict && shape.leaf!.isUnsigned) return;
  if (kind === "doubtful") {
    return notes.doubt?.(record, "guessed-value", () => {
      const { message, remedy } = shape.leaf!.doubt!(Buffer.from(bytes))!;
      return { message: `${Buffer.from(bytes.subarray(0, 24)).toString("hex")} in ${place} ${message}`, remedy };
    });
  }
  if (kind === "missing") return notes.malformed(record, `${place} is mandatory, but absent`);
  if (kind === "broken")
    return notes.malformed(
      record,
      `${place} is not valid BER: a length runs past the end of what holds it, or a header is damaged`,
    );
  if (kind === "tooWide") {
    return notes.lost(record, "bad-value", () =>
      loss(
        `an INTEGER in ${place} does not fit a ${typeName(shape.type)}`,
        `The cell is null. Name the field in bigIntegers; ${KEEP}`,
      ),
    );
  }
  if (kind === "rounded")
    return notes.lost(record, "changed-value", () =>
      loss(`a time in ${place} has digits below the microsecond`, `They were cut; ${KEEP}`),
    );
  if (kind === "tooDeep")
    return notes.lost(record, "bad-value", () =>
      loss(`${place} is nested too deeply`, `The rest is left out; ${KEEP}`),
    );
  if (kind === "invalid") {
    const remedy = `The cell is null. ${shape.guessed ? "fieldDecoders=none reads it as bytes, and " : ""}${KEEP}`;
    return notes.lost(record, "bad-value", () =>
      loss(
        `${Buffer.from(bytes.subarray(0, 24)).toString("hex") || "nothing"} in ${place} is not a valid ${shape.use.names.at(-1) ?? typeName(shape.type)}`,
        remedy,
      ),
    );
  }
  if (ofRecord) {
    const expected = startTags(model, shape.use);
    const extra = expected.includes(ANY_TAG) || expected.includes(firstValue(bytes)!.tag);
    return notes.malformed(
      record,
      extra ? "more follows the record's value" : `the record starts with ${tag()}, which is not a tag of its type`,
    );
  }

  // In a wrapper or a list, a strange tag is an unknown alternative only if a CHOICE belongs there.
  const unknown =
    kind === "unknown" &&
    (!holds || (holds.tags.length === 0 && model.definitions[holds.definition].kind === "choice"));
  const message = (): string =>
    unknown
      ? `${place} has an unknown member ${tag()}`
      : kind === "duplicate"
        ? `${place} is repeated`
        : `${place} holds a ${tag()} that is not of its type`;
  if (unknown ? strict : mode !== "permissive") notes.malformed(record, message());
  if (unknown)
    notes.lost(record, "unknown-field", () =>
      loss(message(), `It was skipped. Use a newer schema; ${KEEP}`, `${shape.path}${shape.path && "."}${tag()}`),
    );
  else if (kind === "duplicate")
    notes.lost(record, "duplicate-field", () => loss(message(), `The first was used; ${KEEP}`));
  else notes.lost(record, "bad-value", () => loss(message(), `The cell is null; ${KEEP}`));
}

/** The same for what a transcoder found. */
export function noteRemark(
  { kind, path, message, value }: Remark,
  record: number,
  notes: RecordNotes,
  { mode = "permissive", strict }: Asn1Options,
): void {
  const isWhole = kind !== "broken" && kind !== "incomplete";
  if (!isWhole || (kind === "unknown" ? strict : mode !== "permissive")) notes.malformed(record, message);
  if (!isWhole) return;
  const remedy = {
    unknown: `It was skipped. Use a newer schema; ${KEEP}`,
    invalid: `The cell is null; ${KEEP}`,
    undecoded: 'Its bytes are in the member "unknown".',
  }[kind];
  notes.lost(record, kind === "unknown" ? "unknown-field" : "bad-value", () => ({
    name: path || "value",
    value,
    message,
    remedy,
  }));
}
