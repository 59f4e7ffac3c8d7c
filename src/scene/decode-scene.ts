import { dirname } from "node:path";
import { InputError } from "../base/errors.ts";
import { Problems } from "../base/problems.ts";
import { CommandCompiler } from "./compile-commands.ts";
import { type Decoder, expected } from "./decode/decoder.ts";
import { inRange, u32 } from "./decode/numbers.ts";
import type { Keys } from "./decode/struct.ts";
import { matchKeys } from "./decode/struct.ts";
import { fillIn, withFrame } from "./decode/text.ts";
import { checkLimit } from "./limits.ts";
import type { SceneOptions } from "./load-meshes.ts";
import { loadMeshes } from "./load-meshes.ts";
import { compileParams, overrideParams, paramTexts } from "./params.ts";
import type { Scene, SceneOutput, Section } from "./scene.ts";
import { NAMED_SECTIONS, type Scope } from "./scope.ts";
import { bufferAddresses } from "./sections/addresses.ts";
import { renderPass } from "./sections/attachments.ts";
import { descriptorSet, descriptorUpdateTemplate } from "./sections/descriptors.ts";
import { features } from "./sections/features.ts";
import { buffer, image, memory, mesh, queryPool, sampler } from "./sections/resources.ts";
import { expectation, output } from "./sections/results.ts";
import { FORMAT_VERSION } from "./sections/sections.ts";
import { shader } from "./sections/shader.ts";
import { entriesOf } from "./split-values.ts";
import { constant, type Staged, settled } from "./staged.ts";
import { type Entry, isNull, type Tree, textOf } from "./tree.ts";
import { treeFromValue } from "./tree-from-value.ts";
import type { ExtensionWords, SectionDeclaration } from "./vocabulary.ts";
import { usesAdditions, type Vocabulary } from "./vocabulary.ts";

/** The top level of a scene. Each entry of a section is decoded by itself, so that a mistake spoils only that one. */
class Sections {
  readonly problems = new Problems();
  readonly #root: Tree;
  readonly #given: ReadonlyMap<string, Entry>;

  constructor(root: Tree, keys: Keys) {
    if (isNull(root)) throw new InputError("the scene is empty", { at: root.at });
    if (root.kind !== "mapping") throw expected("a scene: a map of sections such as images and commands", root);
    checkVersion(root.entries.find(({ key }) => key === "version")?.value);
    this.#root = root;
    const { given, allKnown } = matchKeys(keys, {}, root, this.problems);
    // Without one of its sections, most of a scene looks wrong.
    if (!allKnown) this.problems.throwIfAny();
    this.#given = given;
  }

  tree(section: string, fallback: unknown = null): Tree {
    return this.#given.get(section)?.value ?? treeFromValue(fallback, this.#root.at);
  }

  entries(section: string): readonly Entry[] {
    return entriesOf(this.tree(section));
  }

  /** One item alone is a list of one. */
  items(section: string): readonly Tree[] {
    const tree = this.tree(section);
    return tree.kind === "list" ? tree.items : isNull(tree) ? [] : [tree];
  }

  names(section: string): string[] {
    return this.entries(section).map(({ key }) => key);
  }

  #each<T>(section: string, decode: (entry: Entry) => T): Section<T> {
    const decoded = new Map<string, T>();
    for (const entry of this.entries(section)) {
      if (!this.problems.full) this.problems.attempt(() => decoded.set(entry.key, decode(entry)));
    }
    return decoded;
  }

  staged<T>(section: string, decoder: Decoder<T>, scope: Scope): Section<Staged<T>> {
    return this.#each(section, ({ value }) => decoder.compile(value, scope));
  }

  fixed<T>(section: string, decoder: Decoder<T>, scope: Scope): Section<T> {
    return this.#each(section, ({ value }) => decodeFixed(decoder, value, scope));
  }

  added<T>({ key, decoder, varies }: SectionDeclaration<T>, scope: Scope): Section<Staged<T>> {
    return varies
      ? this.staged(key, decoder, scope)
      : this.#each(key, ({ value }) => constant(decodeFixed(decoder, value, scope)));
  }

  outputs(scope: Scope): SceneOutput[] {
    const outputs = this.#each("outputs", ({ key, value, at }) => {
      const name = fillIn(key, scope.texts, at);
      return { fileName: (frame: number) => withFrame(name, frame), source: decodeFixed(output, value, scope), at };
    });
    return [...outputs.values()];
  }
}

function checkVersion(tree: Tree | undefined): void {
  if (!tree) return;
  const version = Number(textOf(tree));
  if (version > FORMAT_VERSION) {
    const message = `version ${version} of the scene format is too new: this Rastrum reads version ${FORMAT_VERSION}`;
    throw new InputError(message, { at: tree.at, help: "upgrade Rastrum" });
  }
  if (version !== FORMAT_VERSION) throw expected(`version ${FORMAT_VERSION}`, tree);
}

function decodeFixed<T>(decoder: Decoder<T>, tree: Tree, scope: Scope): T {
  const staged = decoder.compile(tree, scope);
  if (!staged.varies) return settled(staged);
  const help = "commands, descriptor sets, render passes and the values of a block can";
  throw new InputError("this is made once, so it cannot depend on the frame", { at: tree.at, help });
}

/** Decodes every section of a scene, in the words of a vocabulary. */
export async function decodeScene(root: Tree, vocabulary: Vocabulary, options: SceneOptions): Promise<Scene> {
  const { files, overrides = new Map() } = options;
  const sections = new Sections(root, vocabulary.sections);
  const { problems } = sections;
  const params = overrideParams(sections.entries("params"), overrides, problems);
  const framesTree = sections.tree("frames", params.some(({ key }) => key === "frames") ? "frames" : 1);
  const { addedSections } = vocabulary;
  const named = [...Object.keys(NAMED_SECTIONS), ...addedSections.map(({ key }) => key)];
  const names = new Map(named.map((section) => [section, new Set(sections.names(section))]));
  const common = { texts: paramTexts(params, problems), names, folder: dirname(root.at.source.path), files };

  // A mesh may use params, and a param may use a mesh's counts.
  const early = { ...common, textures: new Map(), variables: compileParams(params, framesTree, new Map()).variables };
  const meshes = await loadMeshes(sections.names("meshes"), sections.fixed("meshes", mesh, early), options, problems);
  for (const name of meshes.bufferNames) names.get("buffers")?.add(name);
  const bufferNumbers = new Map([...(names.get("buffers") ?? [])].map((name, i) => [name, i + 1]));
  const provided = new Map([...meshes.values, ...bufferAddresses(bufferNumbers, sections.entries("buffers"), early)]);
  for (const { key, valuesOf } of addedSections) {
    for (const [i, name] of sections.names(key).entries())
      for (const [member, value] of Object.entries(valuesOf?.(i) ?? {}))
        provided.set(`${name}.${member}`, constant(value));
  }
  const { variables, momentOf } = compileParams(params, framesTree, provided);
  const scope = { ...common, variables, textures: meshes.textures };

  const frames =
    problems.attempt(() => inRange(decodeFixed(u32, framesTree, scope), 1, Number.MAX_VALUE, framesTree.at)) ?? 1;
  checkLimit(frames, "frames", framesTree.at);
  const compiler = new CommandCompiler(
    vocabulary,
    new Map(sections.entries("commandBuffers").map(({ key, value }) => [key, value])),
    problems,
  );
  const commands = compiler.compile(sections.tree("commands"), scope);
  compiler.checkUnused(scope);
  const pipelines = sections.fixed("pipelines", vocabulary.pipeline, scope);
  const added = new Map(addedSections.map((declaration) => [declaration, sections.added(declaration, scope)]));
  const isUsed = ({ name, sections: own = [], pipeline }: ExtensionWords) =>
    compiler.families.has(name) ||
    own.some(({ key }) => sections.names(key).length > 0) ||
    [...pipelines.values()].some((each) => usesAdditions(each, pipeline));
  const decodeFeatures = (tree: Tree) => decodeFixed(features, tree, scope);
  return {
    tree: root,
    frames,
    framesAt: framesTree.at,
    variables,
    features:
      problems.attempt(() => decodeFeatures(sections.tree("features"))) ?? decodeFeatures(treeFromValue({}, root.at)),
    memory: sections.fixed("memory", memory, scope),
    buffers: sections.fixed("buffers", buffer, scope),
    bufferNumbers,
    meshBuffers: meshes.buffers,
    images: sections.fixed("images", image, scope),

    samplers: sections.fixed("samplers", sampler, scope),
    shaders: sections.fixed("shaders", shader, scope),
    shaderNames: new Set(sections.names("shaders")),
    pipelines,
    descriptorSets: sections.staged("descriptorSets", descriptorSet, scope),
    descriptorUpdateTemplates: sections.fixed("descriptorUpdateTemplates", descriptorUpdateTemplate, scope),
    renderPasses: sections.staged("renderPasses", renderPass, scope),
    queryPools: sections.fixed("queryPools", queryPool, scope),
    section: <T>(declaration: SectionDeclaration<T>) => added.get(declaration) as Section<Staged<T>>,
    namesIn: ({ key }) => [...(names.get(key) ?? [])],
    commands,
    extensions: new Set(vocabulary.extensions.filter(isUsed).map(({ name }) => name)),
    outputs: sections.outputs(scope),
    expect: sections.items("expect").flatMap((tree) => problems.attempt(() => expectation.compile(tree, scope)) ?? []),
    momentOf,
    mistakes: problems.toError(),
    warnings: problems.warnings,
  };
}
