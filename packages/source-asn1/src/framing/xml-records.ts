// Finds the elements that are records, so that one which is not well formed costs no other. A parser reads each later.
import { textBlocks, type FileInput, type Host, type RecordBlock } from "@headrace/core";
import type { FramingOptions } from "./plan.js";

export interface XmlLayout {
  /** The names of the elements around the records, from the outside in. */
  readonly wrappers: readonly string[];
  /** Whether a record may hold an element of its own name. If not, such an element shows that it was cut short. */
  readonly nests: boolean;
  /** What the file declares, unless that is Unicode. */
  readonly encoding?: string;
}

interface Markup {
  readonly kind: "open" | "close" | "empty" | "other";
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

const ENCLOSURES = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<?", "?>"],
] as const;
/** A tag that lacks its `>` ends before the next. */
const TAG = /<(\/?)(?:[^\s/<>:]*:)?([^\s/<>]*)(?:[^<>"']+|"[^"<]*"|'[^'<]*'|["']){0,999}/y;
const NOT_BLANK = /[^ \t\r\n]/g;

export async function* xmlRecords(
  input: FileInput,
  layout: XmlLayout,
  options: FramingOptions,
  host: Host,
): AsyncGenerator<RecordBlock> {
  const finder = new RecordFinder(layout, input.start > 0);
  let end = input.start;
  yield* textBlocks(
    input,
    { ...options, encoding: options.encoding ?? layout.encoding },
    host,
    (bytes, atEnd, offset) => {
      const found = finder.find(bytes.toString("latin1"), atEnd);
      end = offset + found.consumed;
      return found;
    },
  );
  if (finder.depth === 0 || input.end !== Infinity || input.stream?.isCut) return;
  const damage = `the file is cut short: it ends within <${layout.wrappers[finder.depth - 1]}>`;
  yield { bytes: new Uint8Array(0), bounds: () => [0, 0], offsetOf: () => end, damage };
}

export function declaredEncoding(text: string): string | undefined {
  const name = /^\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w-]{1,40})["']/.exec(text)?.[1];
  return name === undefined || /^(utf|us-ascii)/i.test(name) ? undefined : name;
}

/** The names of the first two elements of a text. */
export function firstElements(text: string): string[] {
  const names: string[] = [];
  for (let found = nextMarkup(text, 0); found && names.length < 2; found = nextMarkup(text, found.end))
    if (found.kind !== "other") names.push(found.name);
  return names;
}

class RecordFinder {
  /** How many of the wrappers are open. */
  depth: number;
  readonly #layout: XmlLayout;

  /** A later split starts at a record. */
  constructor(layout: XmlLayout, isLaterSplit: boolean) {
    this.#layout = layout;
    this.depth = isLaterSplit ? layout.wrappers.length : 0;
  }

  find(text: string, atEnd: boolean): { consumed: number; bounds: number[] } {
    const bounds: number[] = [];
    for (let at = 0; ;) {
      NOT_BLANK.lastIndex = at;
      const start = NOT_BLANK.exec(text)?.index;
      if (start === undefined) return { consumed: text.length, bounds };
      const step = this.#step(text, start) ?? (atEnd ? { end: text.length, isRecord: true } : undefined);
      if (!step) return { consumed: at, bounds };
      if (step.isRecord) bounds.push(start, step.end);
      at = step.end;
    }
  }

  /** Stray text and tags count as records, for the decoder to refuse. Undefined if more text is needed. */
  #step(text: string, at: number): { readonly end: number; readonly isRecord: boolean } | undefined {
    const { wrappers, nests } = this.#layout;
    const markup = nextMarkup(text, at);
    if (!markup) return undefined;
    const { kind, name, start, end } = markup;
    if (start > at) return { end: start, isRecord: true };
    if (kind === "other") return { end, isRecord: text.startsWith("<![CDATA[", start) };
    if (name === wrappers[kind === "close" ? this.depth - 1 : this.depth]) {
      this.depth += { open: 1, close: -1, empty: 0 }[kind];
      return { end, isRecord: false };
    }
    const isOtherMember = kind !== "close" && this.depth > 0 && this.depth < wrappers.length;
    const last = kind === "open" ? endOfElement(text, markup, nests) : end;
    return last === undefined ? undefined : { end: last, isRecord: !isOtherMember };
  }
}

function endOfElement(text: string, opening: Markup, nests: boolean): number | undefined {
  let depth = 1;
  for (let found = nextMarkup(text, opening.end); found; found = nextMarkup(text, found.end)) {
    if (found.name !== opening.name) continue;
    if (found.kind === "close" && --depth === 0) return found.end;
    if (found.kind !== "close" && !nests) return found.start;
    if (found.kind === "open") depth++;
  }
  return undefined;
}

function nextMarkup(text: string, from: number): Markup | undefined {
  const start = text.indexOf("<", from);
  if (start < 0) return undefined;
  if (text[start + 1] === "!" || text[start + 1] === "?") {
    const closer = ENCLOSURES.find(([opener]) => text.startsWith(opener, start))?.[1] ?? declarationCloser(text, start);
    const at = text.indexOf(closer, start + 2);
    return at < 0 ? undefined : { kind: "other", name: "", start, end: at + closer.length };
  }
  TAG.lastIndex = start;
  const [, slash, name] = TAG.exec(text)!;
  const last = TAG.lastIndex;
  if (last === text.length) return undefined;
  const kind = slash ? "close" : text[last - 1] === "/" ? "empty" : "open";
  return { kind, name, start, end: text[last] === ">" ? last + 1 : last };
}

/** A document type may have declarations of its own, in square brackets. */
function declarationCloser(text: string, start: number): string {
  return /^[^>]*\[/.test(text.slice(start, start + 1024)) ? "]>" : ">";
}
