import { list } from "../decode/collections.ts";
import { nullable, optional, or } from "../decode/decoder.ts";
import { flags, oneOf } from "../decode/enums.ts";
import { bool, byteCount, byteCounts, sizeOrWhole, u32 } from "../decode/numbers.ts";
import { struct } from "../decode/struct.ts";
import { bufferName } from "../decode/text.ts";
import { indexType } from "../decode/vulkan-types.ts";
import { deviceAddress } from "../sections/addresses.ts";
import { command } from "./declare-command.ts";

const firstBinding = or(u32, 0);
const BIND_KEYS = { buffers: list(nullable(bufferName)), firstBinding, offsets: optional(byteCounts) };

const bindingInfo = struct({
  addressRange: struct({
    address: optional(deviceAddress("VkStridedDeviceAddressRangeKHR-address-11365")),
    size: sizeOrWhole,
    stride: optional(byteCount),
  }),
  setStride: optional(bool),
  addressFlags: or(
    flags(
      oneOf("address_command", [
        "fully_bound",
        "storage_buffer_usage",
        "unknown_storage_buffer_usage",
        "transform_feedback_buffer_usage",
        "unknown_transform_feedback_buffer_usage",
      ]),
    ),
    [],
  ),
});

const INDEX_KEYS = {
  buffer: nullable(bufferName),
  offset: or(byteCount, 0),
  indexType,
};

/** The commands that bind vertex and index buffers. */
export const VERTEX_INPUT_COMMANDS = {
  bindVertexBuffers: command("Binds buffers to consecutive bindings, and leaves the others as they are.", BIND_KEYS),
  bindVertexBuffers2: command("The same, with the size of each bound range and with dynamic strides.", {
    ...BIND_KEYS,
    sizes: optional(list(sizeOrWhole)),
    strides: optional(byteCounts),
  }),
  bindVertexBuffers3: command(
    "Binds address ranges: `{ address, size, stride }`. An address is `name.address + 16`, `{ buffer, offset }` or 0. Giving `stride` implies `setStride`.",
    { bindingInfos: list(bindingInfo), firstBinding },
    { suffix: "KHR", aliases: { infos: "bindingInfos" } },
  ),
  bindIndexBuffer: command("Binds the indices of indexed draws.", INDEX_KEYS),
  bindIndexBuffer2: command("The same, with the size of the bound range.", { ...INDEX_KEYS, size: sizeOrWhole }),
};
