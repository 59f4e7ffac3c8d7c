// The signatures of the texture and image functions follow from the type of their first argument.
import type { Needs } from "../language/language.ts";
import type { BuiltInParameter, Overload } from "../language/tree.ts";
import { arrayOf, FLOAT, type Image, INT, numeric, SCALARS, type Type, VOID } from "../language/types.ts";
import { GPU_SHADER_5, IMAGES } from "./function-table.ts";

/** One signature, without the image. */
interface Form {
  readonly result: Type;
  readonly parameters: readonly BuiltInParameter[];
  readonly needs?: Needs;
  readonly stages?: string;
}

/** The stages that can have derivatives. */
const WITH_QUADS = "frag comp task mesh";
const GATHER_OFFSETS = "400 es320 ARB_gpu_shader5 EXT_gpu_shader5";
const SHADOW_LOD = "EXT_texture_shadow_lod";
const DIMENSIONS = { "1D": 1, Buffer: 1, "2D": 2, Rect: 2, SubpassData: 2, "3D": 3, Cube: 3 };

const floats = (count: number) => numeric(SCALARS.float, count);
const ints = (count: number) => numeric(SCALARS.int, count);
const texel = ({ scalar }: Image) => numeric(scalar, 4);
const given = (role: string, type: Type, isConstant = false) => ({ type, direction: "in", role, isConstant }) as const;
const when = <T>(condition: unknown, ...items: T[]) => (condition ? items : []);

const hasLevels = ({ use, dim, multisampled }: Image) =>
  use !== "image" && dim !== "Rect" && dim !== "Buffer" && !multisampled;
const isFilterable = ({ use, dim, multisampled }: Image) => use === "sampler" && dim !== "Buffer" && !multisampled;
const isTexture = ({ use }: Image) => use === "sampler" || use === "texture";

/** How many numbers find a place in one layer. */
export const dimensionsOf = ({ dim }: Image): number => DIMENSIONS[dim];

/** With the layer. A storage cube counts faces and layers as one. */
export const coordinatesOf = (image: Image): number =>
  dimensionsOf(image) + Number(image.arrayed && !(image.use === "image" && image.dim === "Cube"));

function sample(image: Image, name: string): Form[] {
  const [projects, lod, grad, offset, clamps] = ["Proj", "Lod", "Grad", "Offset", "Clamp"].map((part) =>
    name.includes(part),
  );
  const { dim, arrayed, shadow } = image;
  const isCube = dim === "Cube";
  if (!isFilterable(image) || (projects && (isCube || arrayed)) || (offset && isCube)) return [];
  if ((dim === "Rect" && (lod || clamps)) || (grad && isCube && arrayed && shadow)) return [];
  const isWide = shadow && coordinatesOf(image) > 2;
  const size = shadow ? Math.max(coordinatesOf(image), 2) + 1 : coordinatesOf(image);
  const sizes = projects ? [...new Set([size + 1, 4])] : [Math.min(size, 4)];
  const result = shadow ? FLOAT : texel(image);
  const derivative = floats(dimensionsOf(image));
  return sizes.flatMap((count) => {
    const parameters = [
      given("coordinate", floats(count)),
      ...when(size > 4, given("reference", FLOAT)),
      ...when(lod, given("lod", FLOAT)),
      ...when(grad, given("dx", derivative), given("dy", derivative)),
      ...when(offset, given("offset", ints(dimensionsOf(image)), true)),
      ...when(clamps, given("minLod", FLOAT)),
    ];
    const plain = { result, parameters, needs: lod && isWide ? SHADOW_LOD : undefined };
    if (lod || grad || dim === "Rect") return [plain];
    const needs = isWide && arrayed ? SHADOW_LOD : undefined;
    return [plain, { result, parameters: [...parameters, given("bias", FLOAT)], needs, stages: WITH_QUADS }];
  });
}

function gather(image: Image, name: string): Form[] {
  const { dim, shadow } = image;
  const offsets = /Offsets?/.exec(name)?.[0];
  if (!isFilterable(image) || dim === "1D" || dim === "3D" || (offsets && dim === "Cube")) return [];
  const parameters = [
    given("coordinate", floats(coordinatesOf(image))),
    ...when(shadow, given("reference", FLOAT)),
    ...when(offsets === "Offset", given("offset", ints(2))),
    ...when(offsets === "Offsets", given("offsets", arrayOf(ints(2), 4), true)),
  ];
  const isBasic = !shadow && dim !== "Rect";
  const needs = offsets === "Offsets" ? GATHER_OFFSETS : GPU_SHADER_5;
  const result = texel(image);
  return [
    { result, parameters, needs: isBasic && offsets !== "Offsets" ? `${needs} ARB_texture_gather` : needs },
    ...when(!shadow, { result, parameters: [...parameters, given("component", INT, true)], needs }),
  ];
}

/** The parameters that name one texel. */
const address = (image: Image) => [
  given("coordinate", ints(coordinatesOf(image))),
  ...when(hasLevels(image), given("lod", INT)),
  ...when(image.multisampled, given("sample", INT)),
];

function fetch(image: Image, name: string): Form[] {
  const offset = name.includes("Offset");
  if (!isTexture(image) || image.shadow || image.dim === "Cube") return [];
  if (offset && (image.dim === "Buffer" || image.multisampled)) return [];
  const parameters = [...address(image), ...when(offset, given("offset", ints(dimensionsOf(image)), true))];
  return [{ result: texel(image), parameters }];
}

function size(image: Image): Form {
  const count = (image.dim === "Cube" ? 2 : dimensionsOf(image)) + Number(image.arrayed);
  return { result: ints(count), parameters: when(hasLevels(image), given("lod", INT)) };
}

function atomic(image: Image, name: string): Form[] {
  const value = numeric(image.scalar);
  const operation = name.slice("imageAtomic".length);
  if (image.use !== "image" || (image.scalar.family === "float" && /And|Or|Xor|CompSwap/.test(operation))) return [];
  const parameters = [
    ...address(image),
    ...when(operation === "CompSwap", given("compare", value)),
    ...when(operation !== "Load", given("data", value)),
  ];
  const roles = [
    "scope",
    "storage",
    "semantics",
    ...when(operation === "CompSwap", "storageIfUnequal", "semanticsIfUnequal"),
  ];
  const result = operation === "Store" ? VOID : value;
  const needs = "420 es320 ARB_shader_image_load_store OES_shader_image_atomic";
  return [
    ...when(operation !== "Load" && operation !== "Store", { result, parameters, needs }),
    { result, parameters: [...parameters, ...roles.map((role) => given(role, INT))], needs },
  ];
}

const query = (condition: boolean, needs: Needs): Form[] => when(condition, { result: INT, parameters: [], needs });
const SAMPLES = "450 ARB_shader_texture_image_samples";

type Family = readonly [names: string, instruction: string, forms: (image: Image, name: string) => Form[]];

const FAMILIES: readonly Family[] = [
  [
    `texture textureProj textureLod textureOffset textureProjOffset textureLodOffset textureProjLod textureProjLodOffset
     textureGrad textureGradOffset textureProjGrad textureProjGradOffset
     textureClampARB textureOffsetClampARB textureGradClampARB textureGradOffsetClampARB`,
    "sample",
    sample,
  ],
  ["textureGather textureGatherOffset textureGatherOffsets", "gather", gather],
  ["texelFetch texelFetchOffset", "fetch", fetch],
  ["textureSize", "size", (image) => when(isTexture(image), size(image))],
  [
    "imageSize",
    "size",
    (image) => when(image.use === "image", { ...size(image), needs: `${IMAGES} ARB_shader_image_size` }),
  ],
  [
    "textureQueryLevels",
    "levels",
    (image) => query(isTexture(image) && hasLevels(image), "430 ARB_texture_query_levels"),
  ],
  ["textureSamples", "samples", (image) => query(isTexture(image) && image.multisampled, SAMPLES)],
  ["imageSamples", "samples", (image) => query(image.use === "image" && image.multisampled, SAMPLES)],
  [
    "textureQueryLod textureQueryLOD",
    "lod",
    (image, name) =>
      when(isFilterable(image) && hasLevels(image), {
        result: floats(2),
        parameters: [given("coordinate", floats(dimensionsOf(image)))],
        needs: name.endsWith("LOD") ? "ARB_texture_query_lod" : "400 ARB_texture_query_lod",
        stages: WITH_QUADS,
      }),
  ],
  ["imageLoad", "read", (image) => when(image.use === "image", { result: texel(image), parameters: address(image) })],
  [
    "imageStore",
    "write",
    (image) =>
      when(image.use === "image", { result: VOID, parameters: [...address(image), given("data", texel(image))] }),
  ],
  [
    "subpassLoad",
    "read",
    (image) =>
      when(image.use === "subpassInput", {
        result: texel(image),
        parameters: when(image.multisampled, given("sample", INT)),
        stages: "frag",
      }),
  ],
  ["Add Min Max And Or Xor Exchange CompSwap Load Store".replace(/\w+/g, "imageAtomic$&"), "atomic", atomic],
];

const familyByName = new Map(
  FAMILIES.flatMap((family) => family[0].split(/\s+/).map((name) => [name, family] as const)),
);

export const imageFunctionNames = (): Iterable<string> => familyByName.keys();

/** The function that a sparse one is the twin of, or else the name itself. */
function denseName(name: string): string {
  const [, first, rest] = /^sparse([TI])(?!.*(?:Proj|Size|Query|Samples|Store|Atomic))(\w+)ARB$/.exec(name) ?? [];
  return first ? first.toLowerCase() + rest.replace(/Clamp$/, "ClampARB") : name;
}

export const isImageFunction = (name: string): boolean => familyByName.has(denseName(name));

/** The signatures of a function that take one type of image. */
export function imageOverloads(name: string, image: Image): Overload[] {
  const dense = denseName(name);
  const family = familyByName.get(dense);
  if (!family || (dense !== name && (image.dim === "1D" || image.dim === "Buffer"))) return [];
  const [, instruction, formsOf] = family;
  return formsOf(image, dense).map((form) => {
    const { result, parameters, needs = "", stages = "" } = dense === name ? form : sparse(form);
    return {
      name,
      result,
      parameters: [given("image", image), ...parameters],
      instruction,
      operands: [],
      needs: name.includes("Clamp") ? "ARB_sparse_texture_clamp" : needs,
      stages,
    };
  });
}

/** A sparse function gives a residency code, and its texel through a parameter before the optional ones. */
function sparse(form: Form): Form {
  const parameters = [...form.parameters];
  const isOptional = /^(bias|component)$/.test(parameters.at(-1)?.role ?? "");
  parameters.splice(isOptional ? -1 : parameters.length, 0, { type: form.result, direction: "out", role: "texel" });
  return { ...form, result: INT, parameters, needs: "ARB_sparse_texture2" };
}
