import type { Kernel } from "../ir/nodes.ts";
import { type Coroutine, makeCoroutine } from "./coroutines.ts";
import { applyMasks } from "./masks.ts";
import { prune } from "./prune.ts";
import { inferRates } from "./rates.ts";
import { simplify } from "./simplify.ts";

/** In the order in which they run. */
export const PASSES = ["simplify", "prune", "rates", "masks", "coroutines"] as const;
export type Pass = (typeof PASSES)[number];

type Observer = (pass: Pass, kernel: Kernel) => void;
let observer: Observer | undefined;

/** Shows every kernel to a function after every pass, from now on; or to none. The next pass may change it in place. */
export function observePasses(observe: Observer | undefined): void {
  observer = observe;
}

function observed<T extends Kernel>(pass: Pass, kernel: T): T {
  observer?.(pass, kernel);
  return kernel;
}

/** From traced code to code in SSA form, with its rates. */
export function optimize(traced: Kernel): Kernel {
  const simplified = observed("simplify", simplify(traced));
  const pruned = observed("prune", prune(simplified));
  return observed("rates", inferRates(pruned));
}

/** From optimised code to flat code: uniform branches, explicit masks and no barriers. Its callees stay as they are. */
export function flatten(kernel: Kernel): Coroutine {
  return observed("coroutines", makeCoroutine(observed("masks", applyMasks(kernel))));
}
