// A batch's rows as plain values, in the same form that JSON text of a recursive type has.
import {
  isArray,
  isStruct,
  isValid,
  storedReader,
  textReader,
  type Batch,
  type Column,
  type DataType,
} from "@headrace/core";

/** Nulls are left out of structs. Times, dates and decimals are their exact text. */
export type Cell = boolean | number | bigint | string | Uint8Array | Cell[] | Members | null;

export interface Members {
  [name: string]: Cell;
}

type Reader = (row: number) => Cell;

/** A column named `a.b` is the member `b` of `a`. */
export function rowReader({ schema, columns }: Batch): (row: number) => Members {
  const fields = schema.fields.map(({ name, type }, index) => ({
    route: name.split("."),
    read: cellReader(type, columns[index]),
  }));
  return (row) => {
    const root = newMembers();
    for (const { route, read } of fields) {
      const cell = read(row);
      if (cell === null) continue;
      let parent = root;
      for (const name of route.slice(0, -1)) parent = (parent[name] ??= newMembers()) as Members;
      parent[route.at(-1)!] = cell;
    }
    return root;
  };
}

/** Integers keep all their digits. Undefined if the text is not JSON. */
export function parseCell(json: string): Cell | undefined {
  try {
    return JSON.parse(
      json.replace(/"(?:[^"\\]+|\\.)*"|-?[\d.eE+-]{16,}/g, (token) => (/^-?\d+$/.test(token) ? `"${token}"` : token)),
    );
  } catch {
    return undefined;
  }
}

export function isMembers(cell: Cell | undefined): cell is Members {
  return typeof cell === "object" && cell !== null && !Array.isArray(cell) && !ArrayBuffer.isView(cell);
}

const newMembers = (): Members => Object.create(null);

/** The reader of a column is made when it first has a value, since most of a large type's never do. */
function cellReader(type: DataType, column: Column): Reader {
  let read: Reader | undefined;
  return (row) => (isValid(column, row) ? (read ??= presentReader(type, column))(row) : null);
}

function presentReader(type: DataType, column: Column): Reader {
  if (isStruct(type)) {
    const readers = type.fields.map((field, index) => cellReader(field.type, column.children![index]));
    return (row) => {
      const members = newMembers();
      readers.forEach((read, index) => {
        const cell = read(row);
        if (cell !== null) members[type.fields[index].name] = cell;
      });
      return members;
    };
  }
  if (isArray(type)) {
    const element = cellReader(type.element, column.children![0]);
    const offsets = column.offsets!;
    return (row) =>
      Array.from({ length: offsets[row + 1] - offsets[row] }, (_, index) => element(offsets[row] + index));
  }
  const isText = type === "timestamp" || type === "date" || typeof type === "object";
  return isText ? textReader(type, column) : storedReader(type, column);
}
