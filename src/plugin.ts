// `headrace/plugin`: for those who write a format, store, codec or decoder. It loads no bundled plugin.
import type {} from "@headrace/core";

export * from "@headrace/core/plugin";

// TypeScript loses members when one interface is augmented through two modules. So these two are not core's own,
// which plugins that import core augment, but bases of them.

/**
 * The options of each format, by its name, for editors to complete.
 *
 * @example
 * declare module "headrace/plugin" {
 *   interface FormatOptions { gauge: FileOptions & { datum: number } }
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- plugins fill it
export interface FormatOptions {}

/** The same for the options of each format's writer. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- plugins fill it
export interface FormatWriteOptions {}

type DeclaredOptions = FormatOptions;
type DeclaredWriteOptions = FormatWriteOptions;

declare module "@headrace/core" {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it only gains a base
  interface FormatOptions extends DeclaredOptions {}
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it only gains a base
  interface FormatWriteOptions extends DeclaredWriteOptions {}
}
