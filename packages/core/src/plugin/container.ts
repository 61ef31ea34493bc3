// `headrace` keeps its tsyringe inside itself, so a user's classes are decorated by another copy. The two share only
// the metadata on each class, from which ours learns a constructor's parameters when it first meets the class.
import type { DependencyContainer } from "tsyringe";
import { makeInjectable, rootContainer } from "./tsyringe.js";

const METADATA_KEYS = ["injectionTokens", "design:paramtypes"];
const mainReflect: Partial<typeof Reflect> = process.getBuiltinModule("node:vm").runInThisContext("Reflect");

/** A child container that builds classes whichever copy of tsyringe decorated them. */
export function createContainer(parent: DependencyContainer = rootContainer): DependencyContainer {
  const container = parent.createChildContainer();
  const { register, resolve } = container;
  return Object.assign(container, {
    register(...args: Parameters<typeof register>) {
      const provider: unknown = args[1];
      introduce((provider as { useClass?: unknown } | undefined)?.useClass ?? provider);
      return register.apply(container, args);
    },
    // tsyringe resolves each parameter of a constructor through this too.
    resolve(...args: Parameters<typeof resolve>) {
      introduce(args[0]);
      return resolve.apply(container, args);
    },
  });
}

/** Under Jest, a compiled module runs in Node's own realm, where tsyringe would not find our `reflect-metadata`. */
export function lendMetadataToMainRealm(): void {
  for (const name of Object.getOwnPropertyNames(Reflect))
    if (!(name in mainReflect)) Reflect.set(mainReflect, name, Reflect.get(Reflect, name));
}

function introduce(value: unknown): void {
  if (typeof value !== "function") return;
  for (const key of METADATA_KEYS) {
    // That realm may have been lent the `reflect-metadata` of an earlier test file.
    const theirs: unknown = mainReflect.getOwnMetadata?.(key, value);
    if (theirs !== undefined) Reflect.defineMetadata(key, theirs, value);
  }
  if (METADATA_KEYS.some((key) => Reflect.hasOwnMetadata(key, value))) makeInjectable(value as new () => unknown);
}
