import type { Batch } from "../../columns/batch.js";
import { mutedKinds, planOf, type Plan, type Source } from "../../plan/plan.js";
import type { Host, Scan } from "../../plugin/contracts.js";
import type { Verb } from "../../plugin/verbs.js";
import type { Engine } from "../../run/engine.js";
import type { FieldPath } from "../../schema/paths.js";
import type { Schema } from "../../schema/types.js";
import { localSource } from "../local-source.js";

/** A source's description names its inputs, and theirs. */
const MAX_INPUTS_LENGTH = 200;

/** What a DataFrame holds. Rows that are joined to another context's are still read by their own. */
export interface Rows {
  readonly engine: Engine;
  readonly plan: Plan;
}

/** An action to run on an input. */
export interface Demand {
  readonly rows: Rows;
  readonly wanted: readonly FieldPath[];
}

interface Made {
  /** For `explain`, as in "sort by rt". */
  readonly description: string;
  readonly inputs: readonly Rows[];
}

/** The SQL engine makes the rows, in one query with those of its inputs that it makes too. */
export interface Query extends Made {
  readonly verb: Verb;
  /** Those that SQL text in the verb may name. */
  readonly views: Engine["views"];
  /** The verbs in the longest chain that leads here, and those in all of them. */
  readonly depth: number;
  readonly size: number;
}

/** The calling thread makes the rows, from actions on the inputs. */
export interface Relay extends Made {
  /** What one scan of the result needs of each input. */
  demands(scan: Scan): Demand[];
}

interface DerivedSource extends Source {
  readonly derivation: Query | Relay;
}

/** Rows that are made from other rows. They are a source, so any step or action can follow. */
export function derive(
  derivation: Query | Relay,
  schema: Schema,
  read: (host: Host, scan: Scan) => AsyncIterable<Batch>,
): Rows {
  const plans = derivation.inputs.map(({ plan }) => plan);
  const inputs = plans.map(({ source }) => `[${source.description}]`).join(" ");
  const source: DerivedSource = {
    ...localSource(derivation.description, { schema, muted: mutedByAll(plans) }, read),
    description: `${derivation.description} of ${inputs.slice(0, MAX_INPUTS_LENGTH)}`,
    livePlugins: [derivation.description],
    derived: true,
    derivation,
  };
  return { engine: derivation.inputs[0].engine, plan: planOf(source) };
}

export function derivationOf({ source }: Plan): Query | Relay | undefined {
  return (source as Partial<DerivedSource>).derivation;
}

/** The query that gives exactly these rows, with no step after it. */
export function queryOf(plan: Plan): Query | undefined {
  const derivation = derivationOf(plan);
  return derivation && "verb" in derivation && plan.steps.length === 0 ? derivation : undefined;
}

/** The kinds of problem that every one of some plans was asked not to warn of. */
export function mutedByAll(plans: readonly Plan[]): string[] {
  return plans.flatMap(mutedKinds).filter((kind) => plans.every((plan) => mutedKinds(plan).includes(kind)));
}
