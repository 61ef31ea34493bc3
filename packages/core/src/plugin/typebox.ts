// The only module that imports TypeBox at run time. The build inlines it here, to keep start-up short.
import { Array, Boolean, Enum, Integer, Number, Object, Optional, String } from "typebox";

export { Check } from "typebox/schema";
export type { Static, TObject, TOptional, TSchema, TString } from "typebox";

/** The TypeBox builders that option schemas need. Schemas built with TypeBox itself work as well. */
export const Type = { Array, Boolean, Enum, Integer, Number, Object, Optional, String };
