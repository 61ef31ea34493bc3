import { isFileSource } from "../file-source/define.js";
import { serveInputs, streamsOf } from "../files/given/serve.js";
import type { Source } from "../plan/plan.js";
import type { DataSourceProvider, LoadRequest, Relation } from "../plugin/contracts.js";
import { parseFailOn } from "../plugin/fail-on.js";
import { delegated, findProvider } from "../plugin/formats.js";
import { PluginHost } from "../plugin/host.js";
import { OptionSet, type Options } from "../plugin/options.js";
import { spelling } from "../plugin/registry.js";
import type { Engine } from "../run/engine.js";
import { checkSchema } from "../schema/check.js";
import { explained } from "../support/errors.js";
import { Inputs } from "./inputs.js";
import { onSamples } from "./streams.js";

/** Finds the provider, checks the options, and asks for the schema. */
export async function loadSource(
  engine: Engine,
  given: LoadRequest,
  defaults: Options = {},
  inputs = new Inputs(),
): Promise<Source> {
  const { failOn, options: rest } = await takeFailOn(engine, given);
  const request = await delegated(engine.registry, { ...given, options: rest });
  const { paths, schema } = request;
  const registration = await findProvider(engine.registry, request.format);
  const format = spelling(registration.names, request.format) ?? registration.names[0];
  const host = new PluginHost(engine);
  host.keptNames = engine.registry.namesToKeep();
  serveInputs(host, inputs.given);
  const provider: DataSourceProvider = await host.use("provider", registration);
  const stores = await Promise.all(paths.map((path) => host.storeProvider(path).catch(() => undefined)));
  const optionSet = new OptionSet(provider.options, ...stores.map((store) => store?.options));
  // Of two spellings of one option, the later counts.
  const chosen = { ...optionSet.known(defaults), ...request.options };
  const options = (host.options = await optionSet.parse(chosen, `The format "${format}"`));
  const streams = streamsOf(inputs.given);
  async function infer(): Promise<Relation> {
    try {
      // Such a provider may need a file's size, which is known for a stream that ends within its sample.
      if (!isFileSource(provider)) for (const stream of streams) await stream.fillSample(host.signal);
      // Problems met here are left unreported: each action meets them again.
      const relation = await provider.inferSchema({ format, paths, options, schema }, host);
      return { ...relation, schema: checkSchema(relation.schema) };
    } catch (error) {
      throw explained(error, "PLUGIN_FAILED", `The provider "${provider.name}" failed to infer a schema`);
    }
  }
  try {
    await inputs.checkLiterals(host);
    const relation = await onSamples(streams, infer, (inferred) => inferred.schema);
    return {
      provider,
      registeredAs: registration.names[0],
      keptNames: host.keptNames,
      options,
      relation,
      description: [format, ...paths, ...optionSet.describe(options)].join(" "),
      livePlugins: [...host.livePlugins],
      failOn,
      ...(inputs.given.length > 0 && { inputs: inputs.given }),
    };
  } finally {
    await host.close();
  }
}

/** Every source takes the option `failOn`, which is core's, unless its provider has one of that name. */
async function takeFailOn(
  { registry }: Engine,
  { format, options }: LoadRequest,
): Promise<{ readonly failOn?: readonly string[]; readonly options: Options }> {
  const name = spelling(Object.keys(options), "failOn");
  if (name === undefined) return { options };
  const provider = await (await findProvider(registry, format)).load();
  if (name in new OptionSet(provider.options).known(options)) return { options };
  const { [name]: value, ...rest } = options;
  return { failOn: value === undefined || value === null ? undefined : parseFailOn(value), options: rest };
}
