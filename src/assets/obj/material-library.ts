import type { ModelFile } from "../mesh/geometry.ts";
import { type Material, PLAIN_MATERIAL, type Texture } from "../mesh/mesh.ts";
import { readCompanion, unlessUnreadable } from "../mesh/read-companion.ts";
import { TextScanner } from "../mesh/text-scanner.ts";

/** What a `newmtl` block says of the base colour. */
interface Entry {
  readonly library: string;
  diffuse?: number[];
  dissolve?: number;
  transparency?: number;
  /** The arguments of `map_Kd`. */
  map?: string;
  /** Those of `map_d`. */
  alphaMap?: string;
}

/** An option before a texture's name: one that takes a word, or one that takes up to three numbers. */
const MAP_OPTION = /^-(?:(?:blend[uv]|cc|clamp|imfchan|type|colorspace)\s+\S+|[a-z]+(?:\s+[-+.\d][-+.\de]*){1,3})\s+/i;

/** The materials of an OBJ file's MTL files. A texture is read only once a face uses it. */
export class MaterialLibrary {
  private readonly entries = new Map<string, Entry>();
  /** The same by their names without a comment; null where two have one. */
  private readonly commented = new Map<string, Entry | null>();
  private readonly pictures = new Map<string, Uint8Array | undefined>();
  private readonly model: ModelFile;

  constructor(model: ModelFile) {
    this.model = model;
  }

  /** Adds an MTL file's materials. */
  read(name: string): this {
    const { path, bytes } = readCompanion(this.model, this.model.path, ...fileNames(name));
    let entry: Entry = { library: path };
    for (const text = new TextScanner(path, bytes); text.seekWord(); text.skipLine()) {
      if (text.accept("newmtl")) {
        entry = { library: path };
        const name = text.rest();
        const bare = withoutComment(name);
        this.entries.set(name, entry);
        if (bare !== name) this.commented.set(bare, this.commented.has(bare) ? null : entry);
      } else if (text.accept("kd")) entry.diffuse = readColor(text);
      else if (text.accept("d")) entry.dissolve = readDissolve(text);
      else if (text.accept("tr")) entry.transparency = readFinite(text);
      else if (text.accept("map_kd")) entry.map = text.rest();
      else if (text.accept("map_d")) entry.alphaMap = text.rest();
    }
    return this;
  }

  has(name: string): boolean {
    return this.entryOf(name) !== undefined;
  }

  material(name: string): Material | undefined {
    const entry = this.entryOf(name);
    if (!entry) return undefined;
    const { diffuse = [1, 1, 1], dissolve, transparency = 0, map, alphaMap } = entry;
    if (alphaMap && withoutComment(fileNameOf(alphaMap)) !== withoutComment(fileNameOf(map ?? ""))) {
      const message = `${this.model.path} is drawn without the map_d ${fileNameOf(alphaMap)}: alpha comes from map_Kd alone`;
      this.model.warnings.push({ severity: "warning", message });
    }
    const texture = map ? this.texture(entry.library, map) : undefined;
    // Exporters disagree on which way Tr runs; no one means a material to be invisible.
    const alpha = dissolve ?? (transparency < 1 ? 1 - transparency : 1);
    // Maya writes black for a colour that a texture replaces.
    const color = map && diffuse.every((channel) => channel === 0) ? [1, 1, 1] : diffuse;
    const alphaMode = alpha < 1 || (texture && alphaMap) ? "blend" : "opaque";
    return { ...PLAIN_MATERIAL, name, baseColor: [...color, alpha], texture, alphaMode };
  }

  /** A `#` may be part of a name or begin a comment, in either file, so the longest reading that fits wins. */
  private entryOf(name: string): Entry | undefined {
    for (const reading of readingsOf(name)) {
      const found = this.entries.get(reading) ?? this.commented.get(reading);
      if (found) return found;
    }
    return undefined;
  }

  private texture(library: string, map: string): Texture | undefined {
    const name = fileNameOf(map);
    const key = `${library}\0${name}`;
    if (!this.pictures.has(key)) {
      const read = () => readCompanion(this.model, library, ...fileNames(name)).bytes;
      this.pictures.set(key, unlessUnreadable(this.model, `the texture ${name}`, read));
    }
    const bytes = this.pictures.get(key);
    const addressMode = /-clamp\s+on\s/i.test(map) ? "clamp_to_edge" : "repeat";
    const sampler = { addressModeU: addressMode, addressModeV: addressMode, magFilter: "linear" } as const;
    return bytes && { name, bytes, ...sampler, transform: readTransform(map.slice(0, -name.length)) };
  }
}

function fileNameOf(map: string): string {
  let name = map;
  while (MAP_OPTION.test(name)) name = name.replace(MAP_OPTION, "");
  return name;
}

/** `-s` and `-o` count v from the bottom: 1 − (s(1 − v) + o) = sv + 1 − s − o. */
function readTransform(options: string): Texture["transform"] {
  const pair = (option: RegExp, fallback: number) =>
    [1, 2].map((i) => Number(option.exec(options)?.[i])).map((value) => (Number.isFinite(value) ? value : fallback));
  if (!/-[so]\s/.test(options)) return undefined;
  const [scale, offset] = [pair(/-s\s+(\S+)\s+(\S+)?/, 1), pair(/-o\s+(\S+)\s+(\S+)?/, 0)];
  return [...scale, offset[0], 1 - scale[1] - offset[1]];
}

function readFinite(text: TextScanner): number {
  const { at } = text;
  const value = text.number();
  if (!Number.isFinite(value)) throw text.expected("a finite number", at);
  return value;
}

/** One number is a grey. */
function readColor(text: TextScanner): number[] {
  const red = readFinite(text);
  return text.hasWord() ? [red, readFinite(text), readFinite(text)] : [red, red, red];
}

function readDissolve(text: TextScanner): number {
  if (text.hasWord()) text.accept("-halo");
  return readFinite(text);
}

/** 3ds Max numbers its materials, as in `Material #25`, and that is no comment. */
export const withoutComment = (name: string): string => name.replace(/\s#(?!\d+\s*(#|$)).*/, "").trimEnd();

const readingsOf = (name: string) => [name, withoutComment(name), name.replace(/(?<=\S)#\D.*/, "")];

function fileNames(name: string): string[] {
  return [...readingsOf(name), name.replace(/\s#.*/, "").trimEnd()].map((each) => each.replace(/^"(.*)"$/, "$1"));
}
