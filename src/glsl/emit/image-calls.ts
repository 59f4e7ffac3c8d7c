import { coordinatesOf } from "../built-ins/image-functions.ts";
import { FLOAT, type Image, INT, type Numeric, numeric, SCALARS } from "../language/types.ts";
import type { Arguments } from "./arguments.ts";
import { uniformConstant } from "./constants.ts";
import { enumerant, type Id } from "./module.ts";
import { coherenceOf } from "./places.ts";
import { hasSampler } from "./types.ts";
import type { Writer } from "./writer.ts";

/** Image operands by name, each with its ids. */
type Options = Record<string, readonly Id[] | undefined>;

const imageOf = ({ all }: Arguments) => all[0].expression.type as Image;

function operandsOf({ module }: Writer, options: Options): number[] {
  const given = Object.entries(options).flatMap(([name, ids]) =>
    ids ? { bit: enumerant("ImageOperands", name), ids } : [],
  );
  if (options.Offset || options.ConstOffsets) module.capabilities.add("ImageGatherExtended");
  if (options.MinLod) module.capabilities.add("MinLod");
  if (given.length === 0) return [];
  given.sort((a, b) => a.bit - b.bit);
  return [given.reduce((mask, { bit }) => mask | bit, 0), ...given.flatMap(({ ids }) => ids)];
}

/** The operands that arguments give as they are. */
function optionsOf(given: Arguments): Options {
  const of = (...roles: string[]) => given.find(roles[0]) && given.values(...roles);
  const offset = given.find("offset")?.expression.value ? "ConstOffset" : "Offset";
  return {
    Bias: of("bias"),
    Lod: of("lod"),
    Grad: of("dx", "dy"),
    [offset]: of("offset"),
    ConstOffsets: of("offsets"),
    Sample: of("sample"),
    MinLod: of("minLod"),
  };
}

/** The image without its sampler. */
function bareImage(writer: Writer, given: Arguments): Id {
  const [type, id] = [imageOf(given), given.all[0].value()];
  return hasSampler(type) ? writer.value("Image", writer.types.image(type), [id]) : id;
}

/** Writes an instruction that gives a texel, or its sparse twin. `name` is what follows `Image`. */
function texel(writer: Writer, given: Arguments, name: string, operands: readonly Id[], options: Options): Id {
  const { result, parameters } = given.overload;
  const all = [...operands, ...operandsOf(writer, options)];
  const output = given.indexOf("texel");
  if (output < 0) return writer.compute(`Image${name}`, result, all);
  const { type } = parameters[output];
  writer.module.capabilities.add("SparseResidency");
  const pair = writer.value(`ImageSparse${name}`, writer.types.tuple([INT, type]), all);
  given.output(output, { id: writer.compute("CompositeExtract", type, [pair, 1]), type });
  return writer.compute("CompositeExtract", INT, [pair, 0]);
}

function sample(writer: Writer, given: Arguments): Id {
  const { language, program } = writer;
  const image = imageOf(given);
  const projects = given.overload.name.includes("Proj");
  const { rows } = given.all[1].expression.type as Numeric;
  const packed = given.all[1].value();
  const components = [...[0, 1, 2, 3].slice(0, coordinatesOf(image)), ...(projects ? [rows - 1] : [])];
  const pick = (chosen: readonly number[]) =>
    chosen.length === 1
      ? writer.compute("CompositeExtract", FLOAT, [packed, chosen[0]])
      : writer.compute("VectorShuffle", numeric(SCALARS.float, chosen.length), [packed, packed, ...chosen]);
  const coordinate = components.length === rows ? packed : pick(components);
  const reference = image.shadow ? [given.value("reference") ?? pick([projects ? 2 : rows - 1])] : [];

  const options = optionsOf(given);
  const hasQuads =
    language.stage === "fragment" ||
    program.modes.has("derivative_group_quads") ||
    program.modes.has("derivative_group_linear");
  if (!hasQuads && !options.Lod && !options.Grad) {
    Object.assign(options, {
      Lod: options.MinLod ?? [uniformConstant(writer, FLOAT, 0)],
      Bias: undefined,
      MinLod: undefined,
    });
  }
  const name = `Sample${projects ? "Proj" : ""}${image.shadow ? "Dref" : ""}${options.Lod || options.Grad ? "Ex" : "Im"}plicitLod`;
  return texel(writer, given, name, [given.all[0].value(), coordinate, ...reference], options);
}

function gather(writer: Writer, given: Arguments): Id {
  const last = given.value("reference") ?? given.value("component") ?? uniformConstant(writer, INT, 0);
  const operands = [...given.values("image", "coordinate"), last];
  return texel(writer, given, imageOf(given).shadow ? "DrefGather" : "Gather", operands, optionsOf(given));
}

/** Those of a storage image. `publish` names the operand that makes a texel available or visible. */
function storageOptions(writer: Writer, given: Arguments, access: string, publish: string): Options {
  const { place } = given.all[0];
  if (!place || imageOf(given).use !== "image") return optionsOf(given);
  if (!place.format) writer.module.capabilities.add(`StorageImage${access}WithoutFormat`);
  const { scope, isShared, isVolatile } = coherenceOf(writer, place);
  const flag = (isSet: boolean) => (isSet ? [] : undefined);
  return {
    ...optionsOf(given),
    [publish]: scope ? [scope] : undefined,
    NonPrivateTexel: flag(isShared),
    VolatileTexel: flag(isVolatile),
  };
}

function query(writer: Writer, given: Arguments, name: string, operands: readonly Id[]): Id {
  writer.module.capabilities.add("ImageQuery");
  return writer.compute(`ImageQuery${name}`, given.overload.result, operands);
}

/** By the names that `built-ins/image-functions.ts` gives. */
export const IMAGE_CALLS: Readonly<Record<string, (writer: Writer, given: Arguments) => Id>> = {
  sample,
  gather,
  fetch: (writer, given) =>
    texel(writer, given, "Fetch", [bareImage(writer, given), ...given.values("coordinate")], optionsOf(given)),
  read(writer, given) {
    const coordinate = given.value("coordinate") ?? uniformConstant(writer, numeric(SCALARS.int, 2), 0);
    const options = storageOptions(writer, given, "Read", "MakeTexelVisible");
    return texel(writer, given, "Read", [given.all[0].value(), coordinate], options);
  },
  write(writer, given) {
    const options = storageOptions(writer, given, "Write", "MakeTexelAvailable");
    writer.effect("ImageWrite", [...given.values("image", "coordinate", "data"), ...operandsOf(writer, options)]);
    return 0;
  },
  size: (writer, given) =>
    query(writer, given, given.find("lod") ? "SizeLod" : "Size", [bareImage(writer, given), ...given.values("lod")]),
  levels: (writer, given) => query(writer, given, "Levels", [bareImage(writer, given)]),
  samples: (writer, given) => query(writer, given, "Samples", [bareImage(writer, given)]),
  lod: (writer, given) => query(writer, given, "Lod", given.values("image", "coordinate")),
};
