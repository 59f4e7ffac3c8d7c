import type { Span } from "../../base/diagnostic.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import type { Reflection } from "../../shader/shader.ts";
import type { Stage } from "../../vulkan/stages.ts";
import { BYTE_TYPE } from "./data-type.ts";
import type { AttachedShader, Descriptor, Pipeline, Structure } from "./pipeline.ts";
import { Resources } from "./resources.ts";
import { identityOf, Section } from "./section.ts";
import type { Store } from "./store.ts";
import { contentsOf, extentOf, type Value } from "./values.ts";

/** One command of a script. When the whole script has been read, it gives the commands of the scene that do the same. */
export interface ScriptStep {
  readonly at: Span;
  commands(scene: SceneWriter): unknown[];
}

/** What a reader makes of a text, in any of the languages. */
export interface Script {
  readonly pipelines: readonly Pipeline[];
  readonly steps: readonly ScriptStep[];
}

/** The scene's commands for the steps, each placed at its line of the script. */
export function writeSteps(scene: SceneWriter, steps: readonly ScriptStep[]): Placed[] {
  return steps.flatMap((step) => step.commands(scene).map((command) => new Placed(command, step.at)));
}

/** Gathers the objects that commands name. Each method that declares one gives its name in the scene. */
export class SceneWriter {
  readonly resources = new Resources();
  readonly pipelines = new Section();
  /** Of the vertex shaders that compile. */
  readonly reflections: ReadonlyMap<AttachedShader, Reflection>;
  /** A viewport lasts in a scene, so once any pipeline has one, every draw must set its own. */
  readonly setsViewports: boolean;
  readonly #samplers = new Section();
  readonly #shaders = new Section();
  readonly #descriptorSets = new Section();
  readonly #structures = new Section();
  readonly #structureNames = new Map<Structure, string>();
  readonly #outputs = new Section();
  readonly #constants = new Map<string, Store>();

  constructor({ pipelines }: Script, reflections: ReadonlyMap<AttachedShader, Reflection>) {
    this.reflections = reflections;
    this.setsViewports = pipelines.some(({ viewport }) => viewport);
  }

  shader(stage: Stage, { shader, entryPoint }: AttachedShader): Placed {
    const { name, language, code, at } = shader;
    const entry = new Placed({ stage, entryPoint, [language]: code }, at);
    return new Placed(this.#shaders.add(name, entry, `${stage} ${entryPoint} ${name}`), at);
  }

  /** A buffer that the script implies, such as the corners of a rectangle. Equal ones are the same. */
  constant(name: string, values: readonly Value[], at: Span): Store {
    const count = extentOf(values);
    const identity = identityOf(contentsOf(values, count));
    const store = this.#constants.get(identity) ?? { name, at, type: BYTE_TYPE, count, initial: { values } };
    this.#constants.set(identity, store);
    return store;
  }

  constantBuffer(name: string, values: readonly Value[], at: Span): string {
    return this.resources.buffer(this.constant(name, values, at));
  }

  /** A script cannot change a structure, so each is built once, before all other commands. */
  structure(structure: Structure): string {
    const { name, describe, at } = structure;
    const known =
      this.#structureNames.get(structure) ?? this.#structures.add(name, new Placed(describe(this), at), structure);
    this.#structureNames.set(structure, known);
    return known;
  }

  /** An image that is drawn into, and so is written as a picture at the end. */
  picture(store: Store): string {
    const image = this.resources.image(store);
    const fileName = image
      .toLowerCase()
      .replace(/[^\w-]/g, "_")
      .slice(0, 100);
    if ((store.samples ?? 1) === 1) this.#outputs.add(fileName, new Placed(image, store.at));
    return image;
  }

  #descriptor({ buffer, image, sampler, structure, view }: Descriptor): object {
    return {
      buffer: buffer && this.resources.buffer(buffer),
      image: image && this.resources.image(image),
      sampler: sampler && this.#samplers.add(sampler.name, sampler.description, sampler),
      accelerationStructure: structure && this.structure(structure),
      ...view,
    };
  }

  /** The commands that bind a pipeline's descriptors. */
  bindDescriptors({ name, bindings }: Pipeline): unknown[] {
    const sets = new Map<number, Map<number, Placed>>();
    for (const { set, binding, elements, at } of bindings.values()) {
      const descriptors = elements.map((element) => this.#descriptor(element));
      const entry = new Placed(descriptors.length === 1 ? descriptors[0] : descriptors, at);
      sets.set(set, (sets.get(set) ?? new Map()).set(binding, entry));
    }
    return [...sets].map(([firstSet, entries]) => {
      const set = this.#descriptorSets.add(`${name}.set${firstSet}`, entries);
      return { bindDescriptorSets: firstSet === 0 ? set : { descriptorSets: set, firstSet } };
    });
  }

  /** The whole scene, as plain values. */
  finish(commands: readonly Placed[]): object {
    const sections = {
      ...this.resources.sections(),
      accelerationStructures: this.#structures.entries,
      samplers: this.#samplers.entries,
      shaders: this.#shaders.entries,
      pipelines: this.pipelines.entries,
      descriptorSets: this.#descriptorSets.entries,
    };
    const outputs = new Map([...this.#outputs.entries].map(([name, image]) => [`${name}.png`, image]));
    const filled = Object.entries(sections).filter(([, entries]) => entries.size > 0);
    const builds = [...this.#structureNames].map(
      ([{ at }, name]) => new Placed({ buildAccelerationStructure: name }, at),
    );
    return {
      ...Object.fromEntries(filled),
      commands: [...builds, ...commands],
      outputs: outputs.size > 0 ? outputs : undefined,
    };
  }
}
