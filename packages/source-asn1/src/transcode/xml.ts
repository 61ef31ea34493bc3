// One XER record as a tree. The parser knows only XML's five entities, and reads no document type.
import { createRequire } from "node:module";
import { printable } from "@headrace/core";
import type * as Sax from "sax";
import { MAX_DEPTH } from "../constants.js";
import { Unreadable } from "./transcoder.js";

export interface XmlElement {
  /** Without a namespace's prefix. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly content: (XmlElement | string)[];
  /** As it is written, tags included. */
  source: string;
}

let sax: typeof Sax | undefined;

export function parseXml(written: string): XmlElement {
  sax ??= createRequire(import.meta.url)("sax") as typeof Sax;
  const text = written.replace(/\r\n?/g, "\n");
  const parser = sax.parser(true, { strictEntities: true } as Sax.SAXOptions);
  const document: XmlElement = { name: "", attributes: {}, content: [], source: text };
  const open = [{ element: document, start: 0 }];
  parser.onerror = (error) => {
    throw new Unreadable(`is not well-formed XML: ${printable(error.message.split("\n")[0]).toLowerCase()}`);
  };
  parser.onopentag = ({ name, attributes }) => {
    if (open.length > 2 * MAX_DEPTH) throw new Unreadable(`is nested more than ${2 * MAX_DEPTH} deep`);
    const element = {
      name: localName(name),
      attributes: attributes as Record<string, string>,
      content: [],
      source: "",
    };
    open.at(-1)!.element.content.push(element);
    open.push({ element, start: parser.startTagPosition - 1 });
  };
  parser.onclosetag = () => {
    const { element, start } = open.pop()!;
    element.source = text.slice(start, parser.position);
  };
  parser.ontext = parser.oncdata = (part) => void open.at(-1)!.element.content.push(part);
  parser.write(text).close();
  const elements = childrenOf(document);
  if (elements.length !== 1) throw new Unreadable("is not one XML element");
  return elements[0];
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

export function childrenOf({ content }: XmlElement): XmlElement[] {
  return content.filter((part) => typeof part !== "string");
}

/** The text that stands directly within an element. */
export function textOf({ content }: XmlElement): string {
  return content.filter((part) => typeof part === "string").join("");
}
