import type { Span } from "../../base/diagnostic.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { VERTEX_INPUT_COMMANDS } from "../../scene/commands/vertex-input.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { BufferRange } from "../resources.ts";
import { rangeOf } from "../validator.ts";
import type { Recorder, Recorders } from "./recorder.ts";

const BIND_RULES = {
  first: "firstBinding-00624",
  last: "firstBinding-00625",
  offset: "pOffsets-00626",
  usage: "pBuffers-00627",
  nullBuffer: "pBuffers-04001",
  nullOffset: "pBuffers-04002",
};

const BIND_2_RULES: typeof BIND_RULES = {
  first: "firstBinding-03355",
  last: "firstBinding-03356",
  offset: "pOffsets-03357",
  usage: "pBuffers-03359",
  nullBuffer: "pBuffers-04111",
  nullOffset: "pBuffers-04112",
};

const BIND_3_RULES = { first: "firstBinding-13070", last: "firstBinding-13071" };

function checkBindingNumbers(r: Recorder, first: number, count: number, rules: typeof BIND_3_RULES, at: Span): void {
  const last = LIMITS.maxVertexInputBindings - 1;
  if (first > last) r.refuse(rules.first, at, `firstBinding is ${first}, but the last binding is ${last}`);
  if (first + count - 1 > last)
    r.refuse(rules.last, at, `${count} buffers from binding ${first} on go past the last binding, ${last}`);
  r.draw.buffersStale = true;
}

function refuseEmpty(r: Recorder): never {
  return r.refuse("bindingCount-arraylength", r.at, "there is nothing to bind");
}

type BindArguments = Arguments["bindVertexBuffers"];

/** Gives the range that is bound from one of the buffers. */
function bindBuffer(
  r: Recorder,
  args: BindArguments,
  index: number,
  rules: typeof BIND_RULES,
  size?: number,
  mayBeEmpty = false,
) {
  const { at } = args;
  const name = args.buffers[index];
  const offset = args.offsets?.[index] ?? 0;
  let range: BufferRange | null = null;
  if (name === null) {
    r.needFeature("nullDescriptor", rules.nullBuffer, at("buffers", index), "a null buffer");
    if (offset !== 0)
      r.broke(rules.nullOffset, at("offsets", index), `the offset of a null buffer must be 0, not ${offset}`);
  } else {
    const buffer = r.buffer(name);
    r.needUsage(buffer, "vertex_buffer", rules.usage, at("buffers", index));
    const isInside =
      offset < buffer.size || mayBeEmpty || r.needOffset(buffer, offset, rules.offset, at("offsets", index));
    range = isInside ? rangeOf(buffer, Math.min(offset, buffer.size), size) : null;
  }
  r.draw.vertexBuffers[args.firstBinding + index] = { range, setsStride: false, at: r.at };
  return range;
}

function bindVertexBuffers(r: Recorder, args: BindArguments): void {
  const { buffers, firstBinding, offsets, at } = args;
  if (buffers.length === 0) refuseEmpty(r);
  checkBindingNumbers(r, firstBinding, buffers.length, BIND_RULES, at("firstBinding"));
  r.needLength(offsets, buffers.length, "pOffsets-parameter", at("offsets"));
  for (let i = 0; i < buffers.length; i++) bindBuffer(r, args, i, BIND_RULES);
}

function bindVertexBuffers2(r: Recorder, args: Arguments["bindVertexBuffers2"]): void {
  const { buffers, firstBinding, offsets, sizes, strides, at } = args;
  if (buffers.length === 0 && (sizes || strides)) refuseEmpty(r);
  checkBindingNumbers(r, firstBinding, buffers.length, BIND_2_RULES, at("firstBinding"));
  r.needLength(offsets, buffers.length, "pOffsets-parameter", at("offsets"));
  r.needLength(sizes, buffers.length, "pSizes-parameter", at("sizes"));
  r.needLength(strides, buffers.length, "pStrides-parameter", at("strides"));
  for (let i = 0; i < buffers.length; i++) {
    // Without sizes, no rule holds the offset to the buffer, and one past its end binds nothing.
    const range = bindBuffer(r, args, i, BIND_2_RULES, sizes?.[i], !sizes);
    if (range && sizes) r.needRange(range, "pSizes-03358", at("sizes", i));
    if (!strides) continue;
    r.needAtMost(strides[i], LIMITS.maxVertexInputBindingStride, "pStrides-03362", at("strides", i), "the stride");
    const extentRule = "vkCmdBindVertexBuffers2-pStrides-06209";
    r.draw.strides[firstBinding + i] = { bytes: strides[i], extentRule, at: at("strides", i) };
  }
}

type BindingInfo = Arguments["bindVertexBuffers3"]["bindingInfos"][number];

function addressedRange(r: Recorder, { address, size, at }: BindingInfo["addressRange"]): BufferRange | null {
  const range = address ? rangeOf(r.buffer(address.buffer), address.offset, size) : null;
  if (!range) {
    if (size)
      r.broke("VkStridedDeviceAddressRangeKHR-size-11411", at("size"), `address 0 must have size 0, not ${size}`);
    else r.needFeature("nullDescriptor", "VkBindVertexBuffer3InfoKHR-size-13072", at("size"), "a range of size 0");
    return null;
  }
  r.needUsage(range.buffer, "vertex_buffer", "VkBindVertexBuffer3InfoKHR-addressRange-13074", at("address"));
  r.needRange(range, "VkStridedDeviceAddressRangeKHR-address-11365", at("size"));
  if (range.size === 0) {
    r.needFeature("nullDescriptor", "VkBindVertexBuffer3InfoKHR-size-13072", at("size"), "a range of size 0");
    r.broke("VkBindVertexBuffer3InfoKHR-addressRange-13075", at("size"), "a range of size 0 must have address 0");
  }
  return range;
}

function bindAddress(r: Recorder, binding: number, info: BindingInfo): void {
  const { addressRange, setStride = addressRange.stride !== undefined } = info;
  const { stride = 0 } = addressRange;
  const at = addressRange.at("stride");
  const range = addressedRange(r, addressRange);
  const size = range?.size ?? addressRange.size ?? 0;
  if (stride > size)
    r.broke(
      "VkStridedDeviceAddressRangeKHR-stride-10957",
      at,
      `stride ${stride} is greater than the range's size, ${size}`,
    );
  if (setStride) {
    r.needAtMost(
      stride,
      LIMITS.maxVertexInputBindingStride,
      "VkBindVertexBuffer3InfoKHR-setStride-13126",
      at,
      "the stride",
    );
    r.draw.strides[binding] = { bytes: stride, extentRule: "vkCmdBindVertexBuffers3KHR-addressRange-13073", at };
  } else if (stride !== 0) {
    r.broke(
      "VkBindVertexBuffer3InfoKHR-setStride-13127",
      at,
      `with setStride: false the stride must be 0, not ${stride}`,
    );
  }
  r.draw.vertexBuffers[binding] = { range, setsStride: setStride, at: r.at };
}

const INDEX_BYTES = { uint8: 1, uint16: 2, uint32: 4 } as const;
const INDEX_RULES = {
  offset: "offset-00431",
  alignment: "offset-00432",
  usage: "buffer-00433",
  uint8: "indexType-02765",
};
const INDEX_2_RULES = {
  offset: "offset-08782",
  alignment: "offset-08783",
  usage: "buffer-08784",
  uint8: "indexType-08787",
};

function bindIndexBuffer(
  r: Recorder,
  args: Arguments["bindIndexBuffer"],
  rules: typeof INDEX_RULES,
  size?: number,
): BufferRange | null {
  const { offset, indexType, at } = args;
  const indexBytes = INDEX_BYTES[indexType];
  if (indexBytes === 1) r.needFeature("indexTypeUint8", rules.uint8, at("indexType"), "uint8");
  const range = args.buffer === null ? null : rangeOf(r.buffer(args.buffer), offset, size);
  if (range) {
    r.needUsage(range.buffer, "index_buffer", rules.usage, at("buffer"));
    r.needOffset(range.buffer, offset, rules.offset, at("offset"));
    r.needMultiple(offset, indexBytes, rules.alignment, at("offset"), "offset");
  } else if (offset !== 0)
    r.broke("buffer-09494", at("offset"), `the offset of a null buffer must be 0, not ${offset}`);
  r.draw.indices = { range, indexBytes };
  return range;
}

export const VERTEX_INPUT_RECORDERS: Recorders<typeof VERTEX_INPUT_COMMANDS> = {
  bindVertexBuffers,
  bindVertexBuffers2,
  bindVertexBuffers3(r, { bindingInfos, firstBinding, at }) {
    if (bindingInfos.length === 0) refuseEmpty(r);
    checkBindingNumbers(r, firstBinding, bindingInfos.length, BIND_3_RULES, at("firstBinding"));
    for (const [i, info] of bindingInfos.entries()) bindAddress(r, firstBinding + i, info);
  },
  bindIndexBuffer: (r, args) => bindIndexBuffer(r, args, INDEX_RULES),
  bindIndexBuffer2(r, args) {
    const { size, indexType, at } = args;
    const range = bindIndexBuffer(r, args, INDEX_2_RULES, size);
    if (!range || size === undefined) return;
    r.needMultiple(size, INDEX_BYTES[indexType], "size-08767", at("size"), "size");
    r.needRange(range, "size-08768", at("size"));
  },
};
