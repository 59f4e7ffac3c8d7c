/**
 * A module that few scenes need, so that the others do not wait for it at start-up. An asynchronous step loads it, and
 * the synchronous code that follows finds it there.
 */
export class OnDemand<Module> {
  readonly #import: () => Promise<Module>;
  #module?: Module;

  constructor(importModule: () => Promise<Module>) {
    this.#import = importModule;
  }

  async load(): Promise<void> {
    this.#module ??= await this.#import();
  }

  get loaded(): Module {
    if (!this.#module) throw new Error(`a module is used before it was loaded: ${this.#import}`);
    return this.#module;
  }
}

/** Loads the modules that a table lists under each of some names. */
export async function loadAll<Name extends string>(
  table: Readonly<Record<Name, readonly OnDemand<unknown>[]>>,
  names: Iterable<Name>,
): Promise<void> {
  await Promise.all([...names].flatMap((name) => table[name].map((module) => module.load())));
}
