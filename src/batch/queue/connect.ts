import type { Redis } from "ioredis";
import { InputError, LimitError } from "../../base/errors.ts";
import type { BatchJob } from "../batch-job.ts";

export const QUEUE_NAME = "rastrum";
const CONNECT_MS = 4000;

/** A job in the queue. Its paths are relative to the shared folder, wherever a machine has that. */
export interface Order {
  /** Of the Rastrum that submitted it. */
  readonly version: string;
  readonly job: Omit<BatchJob, "root" | "anywhere">;
}

/** A Redis server that has answered, and the queue library, which is loaded only now. */
export interface Connection {
  readonly bullmq: typeof import("bullmq");
  /** It connects again by itself, and commands wait until it has. */
  readonly redis: Redis;
  /** The server's address, without a user or a password. */
  readonly name: string;
}

function parseAddress(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isValid = url && /^rediss?:$/.test(url.protocol) && url.hostname && /^(\/\d*)?$/.test(url.pathname);
  if (isValid && !url.hash && !/%(?![\da-f]{2})/i.test(text)) return url;
  throw new InputError("the queue's address is not of the form redis://[[user]:password@]host[:port][/database]", {
    help: "use rediss:// for TLS; in a password, write / ? # % as %2F %3F %23 %25",
  });
}

async function loadLibraries() {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    throw new InputError("a queue needs the packages bullmq and ioredis", {
      notes: [{ message: String(error).split("\n")[0] }],
      help: "install them beside Rastrum: npm install bullmq ioredis",
    });
  }
}

/** Connects to a Redis server, or says within a few seconds why it cannot. */
export async function connect(address: string): Promise<Connection> {
  const url = parseAddress(address);
  const name = `${url.protocol}//${url.host}${url.pathname}`;
  const [bullmq, { Redis }] = await loadLibraries();
  const password = process.env.RASTRUM_QUEUE_PASSWORD;
  const redis = new Redis(address, { password, maxRetriesPerRequest: null });
  let timer: NodeJS.Timeout | undefined;
  const trouble = await new Promise<Error | undefined>((resolve) => {
    timer = setTimeout(() => resolve(new Error(`no answer came in ${CONNECT_MS / 1000} s`)), CONNECT_MS);
    redis.on("error", resolve).once("ready", () => resolve(undefined));
  });
  clearTimeout(timer);
  if (!trouble) return { bullmq, redis, name };

  redis.disconnect();
  if (/NOAUTH|WRONGPASS/.test(trouble.message)) {
    throw new InputError(`Redis at ${name} refused the login`, {
      help: "give the right password in the address, or in RASTRUM_QUEUE_PASSWORD",
    });
  }
  // Only these words of the reason are safe to show: a server may quote the command that it did not understand.
  const reason = "code" in trouble ? trouble.code : trouble.message.split(/[`'"]/)[0];
  throw new LimitError(`cannot reach Redis at ${name}: ${reason}`, {
    help: "check that it runs there; without --queue, a batch runs on this machine",
  });
}
