import type { CType, Sink } from "./c-types.ts";
import { ffi, type NativeFunction, type ScalarKind } from "./ffi.ts";

const LOADERS: Partial<Record<string, string>> = { win32: "vulkan-1.dll", darwin: "libvulkan.1.dylib" };

type Arguments<Values> = { readonly [Index in keyof Values]: CType<Values[Index]> };

class ArgumentSink implements Sink {
  readonly kinds: ScalarKind[] = [];
  readonly values: (number | bigint)[] = [];
  readonly pinned: ArrayBufferView[] = [];

  put(kind: ScalarKind, value: number | bigint): void {
    this.kinds.push(kind);
    this.values.push(kind === "u64" ? BigInt(value) : value);
  }

  align(): void {}
}

function bind(result: "void" | "i32") {
  return <Values extends unknown[]>(name: string, ...types: Arguments<Values>) => {
    let native: NativeFunction | undefined;
    return (...values: Partial<Values>): void => {
      const sink = new ArgumentSink();
      for (const [i, type] of types.entries()) type.write(sink, values[i]);
      native ??= ffi.lookUp(LOADERS[process.platform] ?? "libvulkan.so.1", name, sink.kinds, result);
      const status = native(...sink.values);
      // Also keeps the collector from freeing them while the driver reads.
      sink.pinned.length = 0;
      if (typeof status === "number" && status < 0) throw new Error(`${name} failed with VkResult ${status}`);
    };
  };
}

/** A function of the Vulkan loader, which is looked up when first called. Arguments that are left out are zero. */
export const procedure = bind("void");

/** Likewise, for one that returns a `VkResult`. It throws on an error. */
export const fallible = bind("i32");
