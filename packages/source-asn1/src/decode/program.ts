import type { DataType } from "@headrace/core";
import { Flag, Op } from "../constants.js";
import { wantedChildren } from "../mapping/columns.js";
import type { Shape } from "../mapping/shape.js";
import { startTags, unwrapped, wrapperCount, type Model, type Use } from "../model.js";
import { ANY_TAG } from "../tags.js";
import type { Kernel } from "./kernel.js";

/** By what a leaf collects, or else by the kind of its type. */
const OPS = {
  primitive: Op.Primitive,
  contents: Op.Contents,
  bits: Op.Bits,
  encoding: Op.Encoding,
  choice: Op.Choice,
  list: Op.List,
  sequence: Op.Sequence,
  set: Op.Set,
};

/** A wanted shape, and the kernel's node that collects its values. */
export interface Output {
  readonly shape: Shape;
  /** The part of the shape's type that is wanted. */
  readonly type: DataType;
  readonly node: number;
  readonly op: Op;
  readonly children: readonly Output[];
}

/** What a node stands for, to explain its problems. */
export interface NodeInfo {
  readonly shape: Shape;
  /** For a wrapper or a list: what it should hold. */
  readonly holds?: Use;
}

interface Built {
  readonly node: number;
  readonly tags: readonly number[];
  readonly output?: Output;
}

/** A shape, laid out in the kernel as a tree of nodes. Members that are not wanted are hopped over. */
export class Program {
  readonly root: number;
  readonly output: Output;
  /** By id. The root's is the last. */
  readonly nodes: NodeInfo[] = [];
  readonly #kernel: Kernel;
  readonly #model: Model;

  /** Records may also start with `moreTags`. */
  constructor(kernel: Kernel, model: Model, shape: Shape, wanted: DataType, moreTags: readonly number[] = []) {
    this.#kernel = kernel;
    this.#model = model;
    const record = this.#build(shape, shape.use, wanted, 0);
    this.output = record.output!;
    this.root = this.#create({ shape, holds: shape.use }, Op.Wrapper, 0, [
      { ...record, tags: [...record.tags, ...moreTags] },
    ]);
  }

  #build(shape: Shape, use: Use, wanted: DataType | undefined, inherited: number): Built {
    const tags = startTags(this.#model, use);
    const flags =
      inherited |
      (tags.includes(ANY_TAG) ? Flag.Wildcard : 0) |
      (use.tags[0] === ANY_TAG && shape.leaf ? Flag.Positional : 0);
    if (!wanted) return { node: this.#create({ shape }, Op.Skip, flags, []), tags };
    if (wrapperCount(this.#model, use) > 0) {
      const inner = this.#build(shape, unwrapped(use), wanted, 0);
      return {
        node: this.#create({ shape, holds: unwrapped(use) }, Op.Wrapper, flags, [inner]),
        tags,
        output: inner.output,
      };
    }

    const { kind } = this.#model.definitions[use.definition];
    const op = OPS[shape.leaf?.collect ?? (kind as "choice" | "list" | "sequence" | "set")];
    const wants = shape.leaf ? [] : wantedChildren(shape, wanted);
    const children = shape.children.map((child, index) =>
      this.#build(child, child.use, wants[index], op >= Op.Sequence && !child.member!.optional ? Flag.Mandatory : 0),
    );
    const node = this.#create(
      { shape, holds: op === Op.List ? shape.children[0].use : undefined },
      op,
      flags,
      children,
    );
    shape.children.forEach(({ member }, index) => {
      if (member?.default === undefined || !wants[index]) return;
      const encoding = Buffer.from(member.default, "hex");
      const start = this.#kernel.keep(encoding);
      this.#kernel.wasm.setDefault(node, children[index].node, start, start + encoding.length);
    });
    const outputs = children.flatMap(({ output }) => output ?? []);
    return { node, tags, output: { shape, type: shape.leaf ? shape.type : wanted, node, op, children: outputs } };
  }

  #create(info: NodeInfo, op: Op, flags: number, children: readonly Built[]): number {
    const { wasm } = this.#kernel;
    const node = wasm.createNode(
      this.nodes.push(info) - 1,
      op,
      flags,
      children.length,
      children.reduce((sum, { tags }) => sum + tags.length, 0),
    );
    children.forEach((child, index) => {
      wasm.setChild(node, index, child.node);
      for (const tag of child.tags) if (tag !== ANY_TAG) wasm.addTag(node, tag, child.node);
    });
    if (op >= Op.Sequence) wasm.findUsualMembers(node);
    return node;
  }
}
