// Apart from typebox.ts because it is the larger part, and only an option that was given needs it.
export { Check } from "typebox/schema";
