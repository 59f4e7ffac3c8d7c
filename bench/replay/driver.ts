import { InputError, UnsupportedError } from "../../src/base/errors.ts";
import type { Format } from "../../src/vulkan/formats.ts";
import { addressOf } from "../vulkan/c-types.ts";
import { FORMAT_FEATURES, type FormatFeature, isCoreFormat } from "../vulkan/constants.ts";
import { ffi } from "../vulkan/ffi.ts";
import * as vk from "../vulkan/vk.ts";

const VULKAN_1_3 = (1 << 22) | (3 << 12);
/** The `sType` of what is queried. */
const QUERIES = {
  features: 1000059000,
  features11: 49,
  features12: 51,
  features13: 53,
  properties: 1000059001,
  driver: 1000196000,
};
/** Each with the `sType` of its features. They are enabled where the driver has them. */
const EXTENSIONS = {
  VK_EXT_index_type_uint8: 1000265000,
  VK_EXT_vertex_attribute_divisor: 1000190002,
  VK_EXT_robustness2: 1000286000,
};
/** In bytes: `sType` and `pNext`, and the longest name. */
const [HEADER, NAME] = [16, 256];

/** Empty structs with room for any that a driver fills in, each pointing at the next. */
function chain(types: readonly number[]): DataView[] {
  const structs = types.map(() => new DataView(new ArrayBuffer(1024)));
  for (const [i, struct] of structs.entries()) {
    struct.setUint32(0, types[i], true);
    if (i > 0) structs[i - 1].setBigUint64(8, addressOf(struct), true);
  }
  return structs;
}

const nameAt = ({ buffer }: ArrayBufferView, at: number) =>
  new TextDecoder().decode(new Uint8Array(buffer, at, NAME)).split("\0")[0];

/** The first device of an installed Vulkan driver, with all its features on. It lasts as long as the process. */
export class Driver {
  /** The name and version that the driver gives. */
  readonly description: string;
  readonly physicalDevice: bigint;
  readonly device: bigint;
  readonly queue: bigint;
  readonly extensions: readonly string[];
  /** Kept here, since the driver sees all but the first through bare pointers. */
  readonly #features: readonly DataView[];

  /** `manifest` is the path of an ICD file. Without `robust` a driver skips its bounds checks, and is at its fastest. */
  constructor(manifest: string, { robust }: { readonly robust: boolean }) {
    for (const variable of ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"]) ffi.setVariable(variable, manifest);
    try {
      const instance = vk.received((out) =>
        vk.createInstance({ application: { apiVersion: VULKAN_1_3 } }, undefined, out),
      );
      this.physicalDevice = vk.received((out) => vk.enumeratePhysicalDevices(instance, Uint32Array.of(1), out));
    } catch (error) {
      throw new InputError(`cannot load the driver of ${manifest}: ${error instanceof Error ? error.message : error}`, {
        help: "it must be an ICD manifest, and the Vulkan loader (libvulkan1 on Debian) must be installed",
      });
    }

    const [properties, driver] = chain([QUERIES.properties, QUERIES.driver]);
    vk.getProperties(this.physicalDevice, properties);
    this.description = [nameAt(properties, HEADER + 20), nameAt(driver, HEADER + 4 + NAME)].filter(Boolean).join(", ");
    if (properties.getUint32(HEADER, true) < VULKAN_1_3)
      throw new UnsupportedError(`${this.description} lacks Vulkan 1.3`);

    const offered = this.#offeredExtensions();
    const extensions = Object.entries(EXTENSIONS).filter(
      ([name]) => offered.includes(name) && (robust || name !== "VK_EXT_robustness2"),
    );
    this.extensions = extensions.map(([name]) => name);
    this.#features = chain([
      QUERIES.features,
      QUERIES.features13,
      QUERIES.features12,
      QUERIES.features11,
      ...extensions.map(([, type]) => type),
    ]);
    const [core, features13] = this.#features;
    vk.getFeatures(this.physicalDevice, core);
    // Their first members are robustBufferAccess and robustImageAccess.
    if (!robust) for (const features of [core, features13]) features.setUint32(HEADER, 0, true);

    const info = { next: core, queues: [{ priorities: [1] }], extensions: this.extensions };
    this.device = vk.received((out) => vk.createDevice(this.physicalDevice, info, undefined, out));
    this.queue = vk.received((out) => vk.getDeviceQueue(this.device, 0, 0, out));
  }

  #offeredExtensions(): string[] {
    const count = new Uint32Array(1);
    vk.enumerateExtensions(this.physicalDevice, undefined, count);
    const records = new Uint8Array(count[0] * (NAME + 4));
    vk.enumerateExtensions(this.physicalDevice, undefined, count, records);
    return Array.from({ length: count[0] }, (_, i) => nameAt(records, i * (NAME + 4)));
  }

  supports(format: Format, feature: FormatFeature): boolean {
    if (!isCoreFormat(format)) return false;
    const [, optimalTiling, buffer] = vk.filled((out) => vk.getFormatProperties(this.physicalDevice, format, out));
    return ((optimalTiling | buffer) & FORMAT_FEATURES[feature]) !== 0;
  }

  require(format: Format, feature: FormatFeature): void {
    if (!this.supports(format, feature)) throw new UnsupportedError(`the driver's ${format.name} lacks ${feature}`);
  }

  requireExtension(name: keyof typeof EXTENSIONS): void {
    if (!this.extensions.includes(name)) throw new UnsupportedError(`the driver lacks ${name}`);
  }

  /** The first of the allowed memory types, a bit for each, that has all the wanted property flags. */
  memoryType(allowed: number, wanted: number): number {
    const [count, ...flagsAndHeaps] = vk.filled((out) => vk.getMemoryProperties(this.physicalDevice, out));
    for (let type = 0; type < count; type++) {
      if ((allowed >> type) & 1 && (flagsAndHeaps[2 * type] & wanted) === wanted) return type;
    }
    throw new UnsupportedError("the driver has no suitable memory");
  }
}
