import { createRequire } from "node:module";
import type {} from "reflect-metadata";
import type * as Tsyringe from "tsyringe";

// Importing CommonJS makes Node parse it twice, which shows in the start of every thread and command.
createRequire(import.meta.url)("reflect-metadata");

/** The container alone is half of tsyringe's modules. The rest load only for a class plugin. */
export const rootContainer: Tsyringe.DependencyContainer = createRequire(import.meta.url)(
  "tsyringe/dist/cjs/dependency-container.js",
).instance;

/** Tells our copy of tsyringe what a class's constructor takes. */
export function makeInjectable(target: new () => unknown): void {
  (createRequire(import.meta.url)("tsyringe") as typeof Tsyringe).injectable()(target);
}
