import { MAX_THREADS } from "../device/device.ts";
import { optional, type Parser, wholeNumber } from "./flag.ts";

/** Of the commands that render in a pool of processes. */
export const POOL_FLAGS = {
  jobs: optional("--jobs <n>", "How many small jobs run side by side (default: one a thread)", wholeNumber(1, 256)),
  threads: optional(
    "--threads <n>",
    "How many threads the jobs share (default: one a core)",
    wholeNumber(1, MAX_THREADS),
  ),
};

/** It accepts any text, since a complaint would quote the password. The address is checked when it is used. */
export const QUEUE_ADDRESS: Parser<string> = { wanted: "an address", parse: String };
