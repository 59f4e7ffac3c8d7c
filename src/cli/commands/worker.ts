import { statSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { ProcessPool } from "../../batch/process-pool.ts";
import { connect } from "../../batch/queue/connect.ts";
import { QueueWorker } from "../../batch/queue/queue-worker.ts";
import { verdictOf } from "../../batch/tally.ts";
import { defineCommand } from "../command.ts";
import { optional, PATH, toggle, wholeNumber, withDefault } from "../flag.ts";
import { untilInterrupted } from "../interrupts.ts";
import { POOL_FLAGS, QUEUE_ADDRESS, SCENE_FLAGS } from "../scene-flags.ts";
import { print, printAside } from "../terminal.ts";

export const command = defineCommand({
  operands: "",
  summary: "Render the jobs that batches submit to a queue, until stopped",
  flags: {
    queue: optional("--queue <url>", "The Redis server: redis://host:port", QUEUE_ADDRESS),
    root: optional("--root <dir>", "The shared folder; jobs read and write nowhere else", PATH),
    ...POOL_FLAGS,
    lease: withDefault("--lease <seconds>", "How long a silent worker keeps its jobs", wholeNumber(1, 86_400), "10"),
    noCache: SCENE_FLAGS.noCache,
    target: SCENE_FLAGS.target,
    quiet: toggle("--quiet", "Print no line for each job"),
  },
  examples: ["worker --queue redis://localhost --root /mnt/renders"],
  async run(_, { queue, root, jobs, threads, lease, noCache, target, quiet }) {
    if (queue === undefined || root === undefined) {
      throw new InputError("worker needs --queue and --root", { help: 'see "rastrum worker --help"' });
    }
    if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw new InputError(`"${root}" is not a folder`);
    const connection = await connect(queue);
    const worker = new QueueWorker(
      connection,
      new ProcessPool({ jobs, threads, target, cache: !noCache, folder: root }),
      {
        leaseSeconds: lease,
        onResult: ({ report }) => quiet || print(verdictOf(report)),
        notify: printAside,
      },
    );
    const stopped = untilInterrupted(new Promise(() => {}));
    if (!quiet) print(`taking jobs from ${connection.name}, in ${root}; Ctrl-C stops`);
    await stopped;
    await worker.close();
    return 0;
  },
});
