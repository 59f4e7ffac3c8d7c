import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import { checkLimit } from "../script/limits.ts";
import type { Structure, StructureNeeds } from "../script/pipeline.ts";
import { readInteger, readReal } from "../script/scalars.ts";
import type { Scanner } from "../script/scanner.ts";
import { type Context, readBlock, readFlags } from "./context.ts";

type Part = (scene: StructureNeeds) => Placed;

const FLOAT = { kind: "f", bits: 32 } as const;
const MOST_24_BITS = 0xffffff;

/** Amber's names with the scene's, in the order of their bits. */
const GEOMETRY_FLAGS = { OPAQUE: "opaque", NO_DUPLICATE_ANY_HIT: "no_duplicate_any_hit_invocation" };
const INSTANCE_FLAGS = {
  TRIANGLE_FACING_CULL_DISABLE: "triangle_facing_cull_disable",
  TRIANGLE_FLIP_FACING: "triangle_flip_facing",
  FORCE_OPAQUE: "force_opaque",
  FORCE_NO_OPAQUE: "force_no_opaque",
  // No geometry has a micromap, so these change nothing.
  FORCE_OPACITY_MICROMAP_2_STATE: undefined,
  DISABLE_OPACITY_MICROMAPS: undefined,
};

const SHAPES = {
  TRIANGLES: { key: "vertexData", numbers: 9, noun: "triangle" },
  AABBS: { key: "aabbData", numbers: 6, noun: "box" },
};

function readGeometry(scanner: Scanner, name: string, at: Span): Part {
  const { key, numbers, noun } = scanner.lookUp("a kind of geometry", SHAPES);
  const coordinates: number[] = [];
  let flags: string[] | undefined;
  readBlock(scanner, at, () => {
    if (scanner.accept("FLAGS")) flags = readFlags(scanner, GEOMETRY_FLAGS);
    else checkLimit(coordinates.push(readReal(scanner, "a coordinate")), "numbers in a buffer's data or series", at);
  });
  if (coordinates.length === 0 || coordinates.length % numbers !== 0) {
    throw new InputError(`each ${noun} takes ${numbers} numbers, but ${coordinates.length} are given`, { at });
  }
  const values = coordinates.map((value, i) => ({ offset: 4 * i, type: FLOAT, value: Math.fround(value) }));
  return (scene) => new Placed({ [key]: scene.constantBuffer(name, values, at), flags }, at);
}

function readTransform(scanner: Scanner): number[][] {
  const { at } = scanner;
  const cells: number[] = [];
  readBlock(scanner, at, () => cells.push(readReal(scanner, "a number")));
  if (cells.length !== 12) throw new InputError(`a transform takes 12 numbers, but ${cells.length} are given`, { at });
  return [0, 4, 8].map((first) => cells.slice(first, first + 4));
}

function readInstance({ scanner, bottomLevels }: Context, at: Span): Part {
  const structure = bottomLevels.read();
  const given: Record<string, unknown> = {};
  const keys = {
    INDEX: () => (given.instanceCustomIndex = readInteger(scanner, "an index", 0, MOST_24_BITS)),
    OFFSET: () => (given.instanceShaderBindingTableRecordOffset = readInteger(scanner, "an offset", 0, MOST_24_BITS)),
    MASK: () => (given.mask = readInteger(scanner, "a mask", 0, 255)),
    FLAGS: () => (given.flags = readFlags(scanner, INSTANCE_FLAGS)),
    TRANSFORM: () => (given.transform = readTransform(scanner)),
  };
  readBlock(scanner, at, () => scanner.lookUp("an option", keys)());
  return (scene) => new Placed({ accelerationStructure: scene.structure(structure), ...given }, at);
}

/** `ACCELERATION_STRUCTURE`, of either level. */
export function readStructure(context: Context, at: Span): void {
  const { scanner, bottomLevels, topLevels } = context;
  const isTop = scanner.choice("a level", ["BOTTOM_LEVEL", "TOP_LEVEL"]) === "TOP_LEVEL";
  (isTop ? topLevels : bottomLevels).declare((name): Structure => {
    const parts: Part[] = [];
    readBlock(scanner, at, () => {
      const start = scanner.at;
      scanner.expect(isTop ? "BOTTOM_LEVEL_INSTANCE" : "GEOMETRY");
      parts.push(isTop ? readInstance(context, start) : readGeometry(scanner, name, start));
    });
    const describe = (scene: StructureNeeds) => ({
      [isTop ? "instances" : "geometries"]: parts.map((part) => part(scene)),
    });
    return { name, at, describe };
  });
}
