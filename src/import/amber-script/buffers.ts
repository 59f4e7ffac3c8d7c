import { decodeText } from "../../base/decode-text.ts";
import type { Span } from "../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import { SAMPLE_COUNTS } from "../../vulkan/limits.ts";
import { decodeSmallFloat, encodeSmallFloat } from "../../vulkan/small-float.ts";
import { type DataType, parseFormat, type Slot, texelType } from "../script/data-type.ts";
import { checkLimit } from "../script/limits.ts";
import { type Numeric, parseInteger, parseReal, parseScalar, readInteger, saturate, wrap } from "../script/scalars.ts";
import { quoted, Scanner } from "../script/scanner.ts";
import { resize, type Store } from "../script/store.ts";
import { slotAt, type Value } from "../script/values.ts";
import { type Context, readFile } from "./context.ts";
import { isOrderly, parseType } from "./types.ts";

/** Amber makes a 16-bit float by cutting a 32-bit one short, and has no subnormal ones. */
export function stored({ offset, type }: Slot, value: Numeric): Value {
  const magnitude = Math.abs(Math.fround(Number(value)));
  if (type.kind !== "f" || type.bits !== 16 || !Number.isFinite(magnitude)) return { offset, type, value };
  const nearest = encodeSmallFloat(magnitude, 10);
  const bits = decodeSmallFloat(nearest, 10) > magnitude ? nearest - 1 : nearest;
  return { offset, type, value: Math.sign(Number(value)) * (bits < 1 << 10 ? 0 : decodeSmallFloat(bits, 10)) };
}

/** Numbers up to `END`. Only a file of their own, which has no `opening`, may lack that. */
function readData(scanner: Scanner, type: DataType, opening?: Span): Value[] {
  const values: Value[] = [];
  while (scanner.nextLine()) {
    if (scanner.accept("END")) return values;
    const word = scanner.word("a number");
    const slot = slotAt(type, values.length);
    checkLimit(
      values.push(stored(slot, parseScalar(word, slot.type))),
      "numbers in a buffer's data or series",
      word.at,
    );
  }
  if (opening) throw new InputError("this has no END", { at: opening });
  return values;
}

function setValues(store: Store, values: readonly Value[], at: Span): void {
  const count = Math.ceil(values.length / store.type.slots.length);
  if (store.extent && count !== store.count) {
    const wanted = store.count * store.type.slots.length;
    throw new InputError(`"${store.name}" takes ${wanted} numbers, but ${values.length} are given`, { at });
  }
  store.count = count;
  store.initial = { values };
}

function readSeries(scanner: Scanner, { type, count }: Store, at: Span): Value[] {
  const start = scanner.word("the first value");
  scanner.expect("INC_BY");
  const step = scanner.word("the increment");
  const length = count * type.slots.length;
  checkLimit(length, "numbers in a buffer's data or series", at);
  const hasIntegers = type.slots.some((slot) => slot.type.kind !== "f");
  const [first, increment] = hasIntegers ? [start, step].map(parseInteger) : [0n, 0n];
  const addend = parseReal(step);
  const values: Value[] = [];
  for (let i = 0, sum = parseReal(start); i < length; i++, sum += addend) {
    const slot = slotAt(type, i);
    const value = slot.type.kind === "f" ? saturate(sum, slot.type) : wrap(first + BigInt(i) * increment, slot.type);
    values.push(stored(slot, value));
  }
  return values;
}

function readPicture(store: Store, bytes: Uint8Array, path: string, at: Span): void {
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes.length < 24 || header.getUint32(0) !== 0x89504e47)
    throw new InputError(`${path} is not a PNG file`, { at });
  resize(store, [header.getUint32(16), header.getUint32(20), 1]);
  store.initial = { png: bytes };
}

/** The file decides how many elements there are. */
function readDataFile(context: Context, store: Store): void {
  const kind = context.scanner.accept("TEXT", "BINARY", "PNG") ?? "PNG";
  const { path, bytes, at } = readFile(context);
  if (kind === "PNG") readPicture(store, bytes, path, at);
  else if (kind === "TEXT") setValues(store, readData(new Scanner({ path, text: decodeText(bytes) }), store.type), at);
  else {
    store.count = store.extent ? store.count : Math.ceil(bytes.length / store.type.stride);
    store.initial = { bytes };
  }
}

function readType(context: Context): DataType {
  const { scanner } = context;
  if (scanner.choice("DATA_TYPE or FORMAT", ["DATA_TYPE", "FORMAT"]) === "FORMAT") {
    return texelType(parseFormat(scanner.word("a format")));
  }
  const word = scanner.word("a data type");
  const type = parseType(context, word, scanner.accept("STD140", "STD430") === "STD140" ? "std140" : "std430");
  if (!isOrderly(type)) throw new InputError(`the members of ${quoted(word)} overlap in this layout`, { at: word.at });
  return type;
}

function readSamples(scanner: Scanner): number {
  const { at } = scanner;
  const samples = Number(scanner.choice("a sample count", ["1", "2", "4", "8", "16", "32", "64"]));
  if (!SAMPLE_COUNTS.includes(samples)) throw new UnsupportedError(`${samples} samples are not supported`, { at });
  return samples;
}

/** `BUFFER` and `IMAGE`, which differ only in the options that scripts give them. */
export function readBuffer(context: Context, at: Span): void {
  const { scanner, buffers } = context;
  buffers.declare((name) => {
    const store: Store = { name, at, type: readType(context), count: 0 };
    const length = (axis: number) => () => {
      const extent: [number, number, number] = [...(store.extent ?? [1, 1, 1])];
      extent[axis] = readInteger(scanner, "a number of texels", 1);
      resize(store, extent);
    };
    scanner.options({
      SIZE: () => (store.count = readInteger(scanner, "a number of elements", 1)),
      WIDTH: length(0),
      HEIGHT: length(1),
      DEPTH: length(2),
      DIM_1D: () => (store.viewType = "1d"),
      DIM_2D: () => (store.viewType = "2d"),
      DIM_3D: () => (store.viewType = "3d"),
      MIP_LEVELS: () => (store.mipLevels = readInteger(scanner, "a number of levels", 1, 32)),
      SAMPLES: () => (store.samples = readSamples(scanner)),
      DATA: () => setValues(store, readData(scanner, store.type, at), at),
      FILL() {
        const word = scanner.word("a value");
        store.initial = { fill: store.type.slots.map((slot) => stored(slot, parseScalar(word, slot.type))) };
      },
      SERIES_FROM: () => setValues(store, readSeries(scanner, store, at), at),
      FILE: () => readDataFile(context, store),
    });
    return store;
  });
}
