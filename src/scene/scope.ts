import type { Picture } from "../assets/picture.ts";
import type { FileReader } from "../base/file-reader.ts";
import type { Variables } from "./expression/value.ts";

/** The sections whose entries others refer to by name, each with what one entry is called. */
export const NAMED_SECTIONS = {
  memory: "memory",
  buffers: "buffer",
  meshes: "mesh",
  images: "image",
  accelerationStructures: "acceleration structure",
  samplers: "sampler",
  shaders: "shader",
  pipelines: "pipeline",
  descriptorSets: "descriptor set",
  descriptorUpdateTemplates: "descriptor update template",
  renderPasses: "render pass",
  queryPools: "query pool",

  commandBuffers: "command buffer",
} as const;

/** The key of such a section; or, of an extension's, the key and the noun. */
export type NamedSection = keyof typeof NAMED_SECTIONS | { readonly key: string; readonly noun: string };

/** All that a value in a scene can refer to. */
export interface Scope {
  /** What expressions see. */
  readonly variables: Variables;
  /** What `{name}` stands for in a text. */
  readonly texts: ReadonlyMap<string, string>;
  /** By section. An entry with a mistake in it is named here too. */
  readonly names: ReadonlyMap<string, ReadonlySet<string>>;
  /** By mesh. One with a mistake in it is left out. */
  readonly textures: ReadonlyMap<string, readonly Picture[]>;
  /** What paths are relative to. */
  readonly folder: string;
  readonly files: FileReader;
}
