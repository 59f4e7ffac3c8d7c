import { TYPED_KEYS } from "../decode/contents.ts";
import { type Decoded, either, hasKey, named, optional, or } from "../decode/decoder.ts";
import { oneOf } from "../decode/enums.ts";
import { between, byteCount, inRange, numbers, vector } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";
import { bufferName, imageName, nameIn, path, text } from "../decode/text.ts";
import { aspect, format, PLANE_ALIASES, PLANE_KEYS, rect } from "../decode/vulkan-types.ts";
import { isMap } from "../tree.ts";

const IMAGE_KEYS = { image: imageName, ...PLANE_KEYS, aspect: optional(aspect) };
const IMAGE_OPTIONS = { aliases: { ...PLANE_ALIASES, aspectMask: "aspect" } } as const;

/** An animated PNG holds its rate as hundredths, in 16 bits. */
const framesPerSecond = optional(between(0.01, 655));

/** What an entry of `outputs` writes: a buffer, a plane of an image, or either by its name. */
export const output = either(
  isMap,
  either(hasKey("buffer"), struct({ buffer: bufferName }), struct({ ...IMAGE_KEYS, framesPerSecond }, IMAGE_OPTIONS)),
  nameIn("images", "buffers"),
);
export type OutputDescription = Decoded<typeof output>;

const tolerances = vector("number or [r, g, b, a]", [1, 4], (value, at) => inRange(value, 0, Number.MAX_VALUE, at));

const imageExpectation = struct(
  {
    ...IMAGE_KEYS,
    rect: optional(rect),
    equals: optional(numbers),
    matches: optional(path),
    tolerance: optional(tolerances),
    relativeTolerance: or(tolerances, 0),
    maxDifferent: or(between(0, 1), 0),
  },
  IMAGE_OPTIONS,
);
/** Pixels against a colour or a picture's file. */
export type ImageExpectationDescription = Decoded<typeof imageExpectation>;

const bufferExpectation = struct({
  buffer: bufferName,
  offset: or(byteCount, 0),
  ...TYPED_KEYS,
  compareOp: or(
    oneOf("compare_op", ["equal", "not_equal", "less", "less_or_equal", "greater", "greater_or_equal"]),
    "equal",
  ),
  tolerance: or(between(0), 0),
  relativeTolerance: or(between(0), 0),
});
/** A buffer's values against those that are listed. */
export type BufferExpectationDescription = Decoded<typeof bufferExpectation>;

const MEASURE_KEYS = { maxRmse: optional(between(0)), maxHistogramDistance: optional(between(0)) };

const sameImage = struct(
  { ...IMAGE_KEYS, sameAs: struct(IMAGE_KEYS, { ...IMAGE_OPTIONS, shorthand: true }), ...MEASURE_KEYS },
  IMAGE_OPTIONS,
);
/** One image against another. */
export type SameImageDescription = Decoded<typeof sameImage>;

const sameBuffer = struct({
  buffer: bufferName,
  sameAs: bufferName,
  format: optional(format),
  stride: optional(byteCount),
  ...MEASURE_KEYS,
});
/** One buffer against another. */
export type SameBufferDescription = Decoded<typeof sameBuffer>;

/** An item of `expect`. Its keys tell which kind it is. */
export const expectation = named("expectation", () =>
  either(
    hasKey("buffer"),
    either(hasKey("sameAs"), sameBuffer, bufferExpectation),
    either(hasKey("sameAs"), sameImage, either(hasKey("fail"), struct({ fail: text }), imageExpectation)),
  ),
);
export type ExpectationDescription = Decoded<typeof expectation>;
