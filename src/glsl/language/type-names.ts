import { ANY_DESKTOP, type Needs } from "./language.ts";
import { type Image, numeric, type Plain, SCALARS, type Scalar, type Type, VOID } from "./types.ts";

/** A type that the language names. */
export interface NamedType {
  readonly type: Type;
  /** Without these, its name is free for other uses. */
  readonly needs: Needs;
}

const EXPLICIT = "EXT_shader_explicit_arithmetic_types";
const ALIASES: readonly (readonly [name: string, prefix: string, scalar: Scalar, needs: Needs])[] = [
  ["float32_t", "f32", SCALARS.float, `${EXPLICIT}_float32`],
  ["float64_t", "f64", SCALARS.double, `${EXPLICIT}_float64`],
  ["int32_t", "i32", SCALARS.int, `${EXPLICIT}_int32`],
  ["uint32_t", "u32", SCALARS.uint, `${EXPLICIT}_int32`],
];

const ACCELERATION_STRUCTURE: Plain = { kind: "accelerationStructure", name: "accelerationStructureEXT" };

const named = new Map<string, NamedType>([
  ["void", { type: VOID, needs: "" }],
  ["sampler", { type: { kind: "sampler", name: "sampler" }, needs: "" }],
  ["samplerShadow", { type: { kind: "sampler", name: "samplerShadow" }, needs: "" }],
  ["accelerationStructureEXT", { type: ACCELERATION_STRUCTURE, needs: "EXT_ray_tracing EXT_ray_query" }],
  ["accelerationStructureNV", { type: ACCELERATION_STRUCTURE, needs: "NV_ray_tracing" }],
  ["rayQueryEXT", { type: { kind: "rayQuery", name: "rayQueryEXT" }, needs: "EXT_ray_query" }],
]);

const SPELLINGS = [
  ...Object.values(SCALARS).map((each) => [each.name, each.prefix, each, each.needs] as const),
  ...ALIASES,
];
for (const [name, , scalar, needs] of SPELLINGS) named.set(name, { type: numeric(scalar), needs });

const SHAPED = /^(\w{0,3}?)(?:vec([234])|mat([234])(?:x([234]))?)$/;
const IMAGE =
  /^(|i|u|i64|u64)(?:(sampler|texture|image)([123]D|Cube|2DRect|Buffer)|subpassInput)(MS)?(Array)?(Shadow)?$/;

/** The built-in type of a name. Vectors, matrices and images are made when they are first asked for. */
export function builtInType(name: string): NamedType | undefined {
  const known = named.get(name);
  if (known) return known;
  const made = shapedType(name) ?? imageType(name);
  if (made) named.set(name, made);
  return made;
}

function shapedType(name: string): NamedType | undefined {
  const match = SHAPED.exec(name);
  const spelling = match && SPELLINGS.find(([, prefix]) => prefix === match[1]);
  if (!spelling) return undefined;
  const [, , size, columns, rows = columns] = match;
  const [, , scalar, needs] = spelling;
  if (size) return { type: numeric(scalar, Number(size)), needs };
  return scalar.family === "float" ? { type: numeric(scalar, Number(rows), Number(columns)), needs } : undefined;
}

function imageType(name: string): NamedType | undefined {
  const match = IMAGE.exec(name);
  if (!match) return undefined;
  const [, prefix, use = "subpassInput", shape = "SubpassData", multisampled, arrayed, shadow] = match;
  const type: Image = {
    kind: "image",
    name,
    use: use as Image["use"],
    scalar: Object.values(SCALARS).find((each) => each.prefix === prefix) ?? SCALARS.float,
    dim: shape.replace("2DRect", "Rect") as Image["dim"],
    arrayed: Boolean(arrayed),
    multisampled: Boolean(multisampled),
    shadow: Boolean(shadow),
  };
  return exists(type) ? { type, needs: needsOf(type) } : undefined;
}

function exists({ use, scalar, dim, arrayed, multisampled, shadow }: Image): boolean {
  if (multisampled && dim !== "2D" && dim !== "SubpassData") return false;
  if (arrayed && dim !== "1D" && dim !== "2D" && dim !== "Cube") return false;
  if (scalar.bits === 64 && use !== "image") return false;
  return (
    !shadow || (use === "sampler" && scalar === SCALARS.float && !multisampled && dim !== "3D" && dim !== "Buffer")
  );
}

function needsOf({ use, scalar, dim, arrayed, multisampled }: Image): Needs {
  if (scalar.bits === 64) return "EXT_shader_image_int64";
  const desktop = use === "image" ? "420 ARB_shader_image_load_store" : ANY_DESKTOP;
  if (dim === "1D" || dim === "Rect" || (use === "image" && multisampled)) return desktop;
  if (dim === "Buffer") return `${desktop} es320 EXT_texture_buffer`;
  if (dim === "Cube" && arrayed) return "400 es320 ARB_texture_cube_map_array EXT_texture_cube_map_array";
  if (multisampled && arrayed) return "150 es320 ARB_texture_multisample OES_texture_storage_multisample_2d_array";
  return `${desktop} es310`;
}

/** The names that a misspelt type most likely meant. */
export const COMMON_TYPE_NAMES = `void bool int uint float double vec2 vec3 vec4 ivec2 ivec3 ivec4 uvec2 uvec3 uvec4
bvec2 bvec3 bvec4 mat2 mat3 mat4 sampler texture2D sampler1D sampler2D sampler3D samplerCube sampler2DArray
sampler2DShadow sampler2DMS samplerBuffer isampler2D usampler2D image2D image3D iimage2D uimage2D subpassInput`;
