import { Type, type FileOptions, type Static } from "@headrace/core";

export const jsonOptions = Type.Object({
  multiLine: Type.Optional(
    Type.Boolean({
      filesOnly: true,
      description: "Whether values may span lines. By default each file's start tells.",
    }),
  ),
  samplingRatio: Type.Number({
    default: 1,
    minimum: 0,
    maximum: 1,
    description: "The share of records that inference looks at.",
  }),
  primitivesAsString: Type.Boolean({ default: false, description: "Infers every number and boolean as a string." }),
  prefersDecimal: Type.Boolean({
    default: false,
    description: "Infers numbers with a fraction as decimals, not doubles.",
  }),
  inferTimestamp: Type.Boolean({ default: false, description: "Infers ISO 8601 times as timestamps." }),
  dropFieldIfAllNull: Type.Boolean({ default: false, description: "Leaves out fields that never have a value." }),
});

export const jsonWriteOptions = Type.Object({
  ignoreNullFields: Type.Boolean({ default: false, description: "Leaves out fields that are null." }),
});

export type JsonOptions = FileOptions & Static<typeof jsonOptions>;
export type JsonWriteOptions = Static<typeof jsonWriteOptions>;
