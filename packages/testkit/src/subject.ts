import { createContext, type Context, type ContextOptions, type DataFrame, type Row } from "@headrace/core";

type Options = Readonly<Record<string, string | number | boolean>>;

/** One path or several. A function is called when each check starts. */
type Input = string | readonly string[] | (() => string | readonly string[]);

/** What `describeProvider` checks. */
export interface ProviderUnderTest {
  /** The module that exports the provider. Without it, `setup` registers one, which need never leave its thread. */
  readonly module?: string;
  /** The set-up module of each context, as `createContext` takes it in `setup`. */
  readonly setupModule?: string | URL;
  /** Prepares each new context, on the calling thread alone. */
  readonly setup?: (context: Context) => unknown;
  readonly format: string;
  readonly options?: Options;
  /** Small, sound input of at least two rows. */
  readonly sample: Input;
  /** How many rows the sample has. */
  readonly rowCount: number;
  /** Input with no rows: by default a file of no bytes. `false` if there can be none. */
  readonly empty?: Input | false;
  /** Input with both sound and malformed records. Without it the modes are not checked. */
  readonly malformed?: Input;
  /** Set if zeros are filler in this format, wherever they stand, so that zeroed records cannot be noticed. */
  readonly zerosAreFiller?: boolean;
}

export interface Reading extends ContextOptions {
  readonly input?: Input;
  readonly options?: Options;
  readonly schema?: DataFrame["schema"];
}

/** A context with the provider in it, which lasts as long as `use` does. */
export async function withContext<T>(
  subject: ProviderUnderTest,
  settings: ContextOptions,
  use: (context: Context) => Promise<T>,
): Promise<T> {
  const context = createContext({ workers: 0, onReport: () => undefined, setup: subject.setupModule, ...settings });
  try {
    await subject.setup?.(context);
    if (subject.module !== undefined) await context.register(subject.module);
    return await use(context);
  } finally {
    await context.close();
  }
}

/** Loads an input, by default the sample, in such a context. */
export function withFrame<T>(
  subject: ProviderUnderTest,
  { input = subject.sample, options = {}, schema, ...settings }: Reading,
  use: (df: DataFrame) => Promise<T>,
): Promise<T> {
  return withContext(subject, settings, async (context) => {
    const reader = context.read.format(subject.format).options({ ...subject.options, ...options });
    return use(await (schema ? reader.schema(schema) : reader).load(typeof input === "function" ? input() : input));
  });
}

export function rowsOf(subject: ProviderUnderTest, reading: Reading = {}): Promise<Row[]> {
  return withFrame(subject, reading, (df) => df.collect());
}

/** Split sizes that cut an input into a few parts and into hundreds, largest first. */
export async function splitSizes(subject: ProviderUnderTest, input?: Input): Promise<number[]> {
  let bytes = 0;
  await rowsOf(subject, { input, onProgress: ({ totalBytes, bytesRead }) => (bytes = totalBytes ?? bytesRead) });
  return [...new Set([2, 3, 7, 31, 257].map((parts) => Math.ceil((bytes || 257) / parts)))];
}
