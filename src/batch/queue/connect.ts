import { isIP } from "node:net";
import type { Redis } from "ioredis";
import { InputError, LimitError } from "../../base/errors.ts";
import type { BatchJob } from "../batch-job.ts";

export const QUEUE_NAME = "rastrum";
/** How long Redis keeps what nobody collects, because its batch was killed. */
export const KEEP_SECONDS = 24 * 3600;
const CONNECT_MS = 4000;

/** A job in the queue. Its paths are relative to the shared folder, wherever a machine has that. */
export interface Order {
  /** Of the Rastrum that submitted it. */
  readonly version: string;
  readonly job: Omit<BatchJob, "root" | "anywhere">;
  /**
   * The Redis key to leave the result under. BullMQ would copy a returned result, pictures and all, into its stream of
   * events, where it outlives the job. Without a key, the result is returned all the same.
   */
  readonly resultKey?: string;
}

/** A Redis server that has answered, and the queue library, which is loaded only now. */
export interface Connection {
  readonly bullmq: typeof import("bullmq");
  /** It connects again by itself, and commands wait until it has. */
  readonly redis: Redis;
  /** For each of BullMQ's objects. */
  readonly options: { readonly connection: Redis; readonly skipVersionCheck: boolean };
  /** The server's address, without a user or a password. */
  readonly name: string;
}

function isWellEscaped(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

function parseAddress(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isValid = url && /^rediss?:$/.test(url.protocol) && url.hostname && /^(\/\d*)?$/.test(url.pathname);
  if (isValid && !url.hash && isWellEscaped(text)) return url;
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

/** Node names the server in its greeting only if told to, and hosts that share an address need that. */
function tlsOptions({ protocol, hostname }: URL) {
  if (protocol !== "rediss:") return undefined;
  return isIP(hostname.replace(/^\[|\]$/g, "")) ? {} : { servername: hostname };
}

/** Whether Redis has turned down the user or the password. */
export const isLoginError = ({ message }: Error): boolean => /NOAUTH|WRONGPASS/.test(message);

function explain(trouble: Error, name: string): Error {
  if (isLoginError(trouble)) {
    return new InputError(`Redis at ${name} refused the login`, {
      help: "give the right password in the address, or in RASTRUM_QUEUE_PASSWORD",
    });
  }
  // Only these words of the reason are safe to show: a server may quote the command that it did not understand.
  const reason = String("code" in trouble ? trouble.code : trouble.message.split(/[`'"]/)[0]);
  return new LimitError(`cannot reach Redis at ${name}: ${reason}`, {
    help: /CERT|SIGNATURE/i.test(reason)
      ? "its certificate must be for that host; to trust your own authority, name its file in NODE_EXTRA_CA_CERTS"
      : "check that it runs there; without --queue, a batch runs on this machine",
  });
}

/** Connects to a Redis server, or says within a few seconds why it cannot. */
export async function connect(address: string): Promise<Connection> {
  const url = parseAddress(address);
  const name = `${url.protocol}//${url.host}${url.pathname}`;
  url.password ||= encodeURIComponent(process.env.RASTRUM_QUEUE_PASSWORD ?? "");
  const [bullmq, { Redis }] = await loadLibraries();
  // ioredis gets the address as it was checked, not as it was typed. Its ready check needs the right to INFO.
  const redis = new Redis(url.href, { tls: tlsOptions(url), maxRetriesPerRequest: null, enableReadyCheck: false });
  let timer: NodeJS.Timeout | undefined;
  try {
    const mayAskForInfo = await new Promise<boolean>((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer came in ${CONNECT_MS / 1000} s`)), CONNECT_MS);
      redis.on("error", reject);
      redis.info("server").then(
        () => resolve(true),
        (error) => (/^NOPERM|unknown command/.test(error.message) ? resolve(false) : reject(error)),
      );
    });
    return { bullmq, redis, name, options: { connection: redis, skipVersionCheck: !mayAskForInfo } };
  } catch (trouble) {
    redis.disconnect();
    throw trouble instanceof Error ? explain(trouble, name) : trouble;
  } finally {
    clearTimeout(timer);
  }
}
