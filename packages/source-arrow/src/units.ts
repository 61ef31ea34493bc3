// Times of day and durations become longs, so their types no longer show that two files count in other units.
import { quoted, type Problem } from "@headrace/core";
import { Type, type DataType, type Field } from "@uwdata/flechette";

const UNITS = ["seconds", "milliseconds", "microseconds", "nanoseconds"];

export class UnitCheck {
  /** By the path of their field. */
  readonly problems = new Map<string, Problem>();
  readonly #firstUnits = new Map<string, string>();

  add(fields: readonly Field[], file: string, prefix = ""): void {
    for (const { name, type } of fields) this.#addType(type, file, prefix + name);
  }

  #addType(type: DataType, file: string, path: string): void {
    if (type.typeId === Type.Struct) return this.add(type.children, file, `${path}.`);
    if ("children" in type) return this.#addType(type.children[0].type, file, path);
    if (type.typeId !== Type.Time && type.typeId !== Type.Duration) return;
    const unit = UNITS[type.unit];
    const first = this.#firstUnits.get(path) ?? unit;
    this.#firstUnits.set(path, first);
    if (unit === first || this.problems.has(path)) return;
    this.problems.set(path, {
      kind: "ambiguous-column",
      file,
      message: `${quoted(path)} counts ${unit} here, and ${first} in an earlier file`,
      remedy: "Load the files of each unit by themselves.",
    });
  }
}
