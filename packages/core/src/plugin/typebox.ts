// Only this module and typebox-check.ts import TypeBox at run time. The build inlines it, to keep start-up short.
import { Array, Boolean, Enum, Integer, Number, Object, Optional, String } from "typebox";

export type { Static, TObject, TOptional, TSchema, TString } from "typebox";

/** The TypeBox builders that option schemas need. Schemas built with TypeBox itself work as well. */
export const Type = { Array, Boolean, Enum, Integer, Number, Object, Optional, String };
