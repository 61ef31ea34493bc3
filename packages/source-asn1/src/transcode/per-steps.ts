// Lays a model out as the steps of the PER kernel.
import { tlv } from "../ber-writer.js";
import { MAX_KEY_BYTES, MAX_SLOTS, NO_SLOT, PerFlag, PerStep } from "../constants.js";
import type { AsnExports } from "../decode/wasm.js";
import { ALPHABETS, rangeOf, type Range } from "../limits.js";
import { contentsOf, type Contents, type Definition, type Model, type Structure, type Use } from "../model.js";
import { alternativeTag, UNKNOWN_TAG } from "./column-model.js";
import { LARGE_SIZE } from "./per-bits.js";
import { alignmentOf, charactersOf, itemsOf, sentFields, UNSUPPORTED, type SentField } from "./per-rules.js";

/** The kernel reads a number in one load. */
const MAX_DISTANCE = 2 ** 52;
const OPEN_LEAVES = new Set(["real", "oid", "relativeOid"]);

interface Part {
  /** Steps are made from a queue, since types may be deep or recursive. */
  readonly step?: () => number;
  readonly value?: bigint;
  readonly optional?: boolean;
  readonly isKey?: boolean;
  readonly fallback?: Uint8Array;
}

interface Step {
  readonly kind: PerStep;
  readonly flags?: PerFlag;
  readonly low?: number;
  readonly most?: number;
  readonly unit?: number;
  readonly slot?: number;
  readonly root?: readonly Part[];
  readonly additions?: readonly Part[];
}

const RARE: Step = { kind: PerStep.Rare };

export interface StepMemory {
  readonly wasm: AsnExports;
  keep(bytes: Uint8Array): number;
}

export function layOutSteps(memory: StepMemory, model: Model, row: Use, aligned: boolean): number {
  return new StepBuilder(memory, model, aligned).build(row);
}

class StepBuilder {
  readonly #memory: StepMemory;
  readonly #model: Model;
  readonly #aligned: boolean;
  readonly #queue: (() => void)[] = [];
  readonly #made = new Map<string, number>();

  constructor(memory: StepMemory, model: Model, aligned: boolean) {
    this.#memory = memory;
    this.#model = model;
    this.#aligned = aligned;
  }

  build(row: Use): number {
    const root = this.#stepOf(row);
    for (const fill of this.#queue) fill();
    return root;
  }

  #stepOf(use: Use): number {
    const key = JSON.stringify([use.tags, use.definition, use.limits, use.holds]);
    if (!this.#made.has(key)) {
      const definition = this.#model.definitions[use.definition];
      const isConstructed = definition.kind === "open" || definition.kind === "list" || "members" in definition;
      this.#made.set(key, this.#create(this.#describe(use, definition), use.tags, isConstructed));
    }
    return this.#made.get(key)!;
  }

  #create(step: Step, tags: readonly number[] = [], isConstructed = true): number {
    const { wasm } = this.#memory;
    const { kind, flags = 0, low = 0, most = 0, unit = 0, slot = NO_SLOT, root = [], additions = [] } = step;
    const address = wasm.createStep(kind, flags, root.length, root.length + additions.length, unit, slot);
    wasm.setStepBounds(address, BigInt(low), BigInt(most));
    [...root, ...additions].forEach((part, index) => this.#queue.push(() => this.#fill(address, index, part)));
    if (tags.length === 0) return address;
    const tag = tlv(tags.at(-1)!, isConstructed, new Uint8Array(0)).subarray(0, -1);
    wasm.setStepTag(address, littleEndian(tag), tag.length);
    return tags.length === 1
      ? address
      : this.#create(
          around(PerStep.Inner, () => address),
          tags.slice(0, -1),
        );
  }

  #fill(address: number, index: number, { step, value = 0n, optional = false, isKey = false, fallback }: Part): void {
    const { wasm } = this.#memory;
    wasm.setPart(address, index, step?.() ?? 0, value, optional, isKey);
    if (fallback?.length) wasm.setFallback(address, index, this.#memory.keep(fallback), fallback.length);
  }

  #describe(use: Use, definition: Definition): Step {
    const contents = contentsOf(this.#model, use);
    const sizes = rangeOf(use.limits?.sizes);
    if (UNSUPPORTED.includes(use.names.at(-1)!)) return RARE;
    if (definition.kind === "open") return this.#openType(contents);
    if (contents) return RARE;
    switch (definition.kind) {
      case "null":
        return { kind: PerStep.Null };
      case "boolean":
        return { kind: PerStep.Boolean };
      case "integer":
        return integerStep(rangeOf(use.limits?.values));
      case "enumerated": {
        const { root, added } = itemsOf(definition);
        const parts = (numbers: number[]): Part[] => numbers.map((number) => ({ value: BigInt(number) }));
        return choosing(PerStep.Enumerated, definition.rootCount !== undefined, parts(root), parts(added));
      }
      case "octets":
        return this.#string(PerStep.Octets, sizes, 8, false);
      case "bits":
        return this.#string(PerStep.Bits, sizes, 1, false);
      case "list":
        return { ...around(PerStep.List, () => this.#stepOf(definition.element)), ...sized(sizes) };
      case "choice":
      case "sequence":
      case "set":
        return this.#structure(definition);
      case "text":
      case "utcTime":
      case "generalizedTime":
        return this.#text(use, definition.builtIn);
      default:
        return OPEN_LEAVES.has(definition.kind) ? { kind: PerStep.Bytes } : RARE;
    }
  }

  #string(kind: PerStep, sizes: Range | undefined, unit: number, isText: boolean): Step {
    const size = sized(sizes);
    const alignment = alignmentOf(sizes, unit, isText, this.#model.perQuirks);
    const flag = { never: 0, unlessEmpty: PerFlag.Aligned, always: PerFlag.AlwaysAligned }[alignment];
    return { ...size, kind, unit, flags: size.flags! | flag };
  }

  #text({ limits }: Use, builtIn: string | undefined): Step {
    const all = ALPHABETS.get(builtIn);
    if (!all) return builtIn === "TIME" || builtIn === "DURATION" ? RARE : { kind: PerStep.Bytes };
    const { width, spans, isIndexed } = charactersOf(rangeOf(limits?.alphabet), all, this.#aligned);
    if (width === 0) return RARE;
    const codes = spans.flatMap(([low, high]) => Array.from({ length: high - low + 1 }, (_, index) => low + index));
    const root = isIndexed ? codes.map((code) => ({ value: BigInt(code) })) : [];
    return { ...this.#string(PerStep.Text, rangeOf(limits?.sizes), width, true), root };
  }

  #structure(structure: Structure): Step {
    const { root, additions } = sentFields(this.#model, structure);
    const keys = structure.members.flatMap((member) => member.keys ?? []);
    const isKeyInRoot = root.some(({ member }) => member.keys) && structure.kind !== "choice";
    if (keys.length > 1 || keys.some(({ slot, route }) => route.length > 0 || slot >= MAX_SLOTS || !isKeyInRoot))
      return RARE;
    const wrapped =
      (step: () => number): (() => number) =>
      () =>
        this.#create(around(PerStep.Wrapped, step));
    if (structure.kind === "choice") {
      const added = additions.flat().map(({ member }) => ({ step: wrapped(() => this.#stepOf(member.use)) }));
      return choosing(PerStep.Choice, structure.extensible, this.#parts(root), added);
    }
    const added = additions.map((fields) => ({
      step: wrapped(() =>
        fields[0].member.addition!.inGroup ? this.#create(this.#sequence(fields)) : this.#stepOf(fields[0].member.use),
      ),
      fallback: Buffer.concat(fields.flatMap(({ fallback }) => fallback ?? [])),
    }));
    return {
      ...this.#sequence(root),
      flags: structure.extensible ? PerFlag.Extensible : undefined,
      slot: keys[0]?.slot,
      additions: added,
    };
  }

  #sequence(fields: readonly SentField[]): Step {
    return {
      kind: PerStep.Sequence,
      unit: fields.filter(({ optional }) => optional).length,
      root: this.#parts(fields),
    };
  }

  #parts(fields: readonly SentField[]): Part[] {
    return fields.map(({ member, optional, fallback }) => ({
      step: () => this.#stepOf(member.use),
      optional,
      fallback,
      isKey: member.keys !== undefined,
    }));
  }

  #openType(contents: Contents | undefined): Step {
    const unknown = (): number => this.#create({ kind: PerStep.Bytes }, [UNKNOWN_TAG], false);
    if (!contents) return around(PerStep.Inner, unknown);
    if ("only" in contents) return around(PerStep.Wrapped, () => this.#stepOf(contents.only));
    if (contents.slot >= MAX_SLOTS) return RARE;
    const known = Object.entries(contents.entries).flatMap(([hex, { alternative, use }]): Part[] => {
      const key = Buffer.from(hex, "hex");
      const step = (): number =>
        this.#create(
          around(PerStep.Wrapped, () => this.#stepOf(use)),
          [alternativeTag(alternative)],
        );
      return key.length > MAX_KEY_BYTES ? [] : [{ value: littleEndian(key) | (BigInt(key.length) << 56n), step }];
    });
    return { kind: PerStep.Selected, slot: contents.slot, root: [...known, { step: unknown }] };
  }
}

function around(kind: PerStep, step: () => number): Step {
  return { kind, root: [{ step }] };
}

function choosing(
  kind: PerStep,
  extensible: boolean | undefined,
  root: readonly Part[],
  additions: readonly Part[],
): Step {
  if (root.length === 0) return RARE;
  return { kind, flags: extensible ? PerFlag.Extensible : undefined, most: root.length - 1, root, additions };
}

function integerStep(values: Range | undefined): Step {
  if (!values) return { kind: PerStep.Number };
  const flags = values.extensible ? PerFlag.Extensible : undefined;
  if (values.low === -Infinity) return { kind: PerStep.Number, flags };
  if (values.low < -MAX_DISTANCE || values.high > MAX_DISTANCE) return RARE;
  return { kind: PerStep.Bounded, flags, low: Number(values.low), most: Number(values.high) - Number(values.low) };
}

function sized(sizes: Range | undefined): Pick<Step, "flags" | "low" | "most"> {
  const low = Number(sizes?.low ?? 0);
  const high = Math.min(Number(sizes?.high ?? Infinity), MAX_DISTANCE);
  const flags = (sizes?.extensible ? PerFlag.Extensible : 0) | (high >= LARGE_SIZE ? PerFlag.OpenSize : 0);
  return { flags, low: Math.min(low, high), most: Math.max(0, high - low) };
}

function littleEndian(bytes: Uint8Array): bigint {
  return bytes.reduceRight((word, byte) => (word << 8n) | BigInt(byte), 0n);
}
