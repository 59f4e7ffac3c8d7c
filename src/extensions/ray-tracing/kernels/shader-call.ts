import {
  atomicOnce,
  type Bool,
  ballot,
  boundedLoop,
  call,
  defineKernel,
  type Int,
  int,
  isActive,
  type Kernel,
  perLane,
  pollTimeLimit,
  QUAD,
  reduceQuad,
  type ViewOf,
  variable,
  when,
} from "../../../jit/build/mod.ts";
import { hasFlag } from "./culling.ts";
import { endOf, LaneWords } from "./lane-words.ts";
import {
  DepthRecord,
  type Fault,
  faultBit,
  GroupRecord,
  LaunchRecord,
  TABLES,
  type Table,
  ThreadRecord,
} from "./pipeline-records.ts";
import { RAYS_BYTES } from "./ray-state.ts";
import { addressIn, TracedRay } from "./traced-ray.ts";

/** A shader's own loops watch the clock, but calls can multiply without any. */
const CALLS_BETWEEN_POLLS = 256;

/** What an any-hit shader answers. */
export const VERDICT = { accept: 0, ignore: 1, terminate: 2 } as const;

/** The most that any shader of a pipeline declares, so that all agree on where things lie. */
export interface CallShape {
  readonly payloadWords: number;
  readonly attributeWords: number;
}

function callWords({ int }: LaneWords, { payloadWords }: CallShape) {
  return {
    recordOffset: int(),
    recordStride: int(),
    missIndex: int(),
    /** The address of the group whose shader is called. */
    group: int(),
    verdict: int(),
    payload: Array.from({ length: payloadWords }, int),
  };
}

const WORDS_OFFSET = RAYS_BYTES + DepthRecord.bytes;

/** The memory of one `ShaderCall`. */
export const callBytes = (shape: CallShape): number => endOf((words) => callWords(words, shape), WORDS_OFFSET);

/** The memory through which a quad of invocations calls other shaders: their rays, and their payloads. */
export class ShaderCall {
  readonly thread: Int;
  readonly launch: ViewOf<typeof LaunchRecord>;
  readonly ray: TracedRay;
  readonly depth: ViewOf<typeof DepthRecord>;
  readonly words: ReturnType<typeof callWords>;
  readonly #address: Int;
  readonly #free: Int;

  /** From `free` on, the stack is the callees' to use. */
  constructor(shape: CallShape, thread: Int, address: Int, free: Int) {
    this.thread = thread;
    this.launch = launchOf(thread);
    this.ray = new TracedRay(address, shape.attributeWords);
    this.depth = DepthRecord.at(address, RAYS_BYTES);
    this.words = callWords(new LaneWords(address, true, WORDS_OFFSET), shape);
    this.#address = address;
    this.#free = free;
  }

  get group(): ViewOf<typeof GroupRecord> {
    return GroupRecord.constantAt(addressIn(this.words.group));
  }

  fault(fault: Fault): void {
    atomicOnce("or", this.launch.faults.address(), faultBit(fault));
  }

  /** Chooses a group. Past the end of the table it is one without shaders, which only an empty table expects. */
  select(table: Table, index: Int): void {
    const [first, length] = [this.launch.tables, this.launch.tableLengths].map(({ get }) => get(TABLES.indexOf(table)));
    const exists = index.ltUnsigned(length);
    when(exists.not().and(length.ne(0)), () => this.fault(table));
    this.words.group.set(exists.select(first.add(index.mul(GroupRecord.bytes)), int(0)));
  }

  /** Runs a uniform kernel for some lanes. */
  run(kernel: Int, lanes: Bool): void {
    call(kernel, this.thread, this.#address, this.#free, ballot(lanes));
  }

  /** Runs each lane's shader, if it has one. Lanes with the same shader run together. */
  runEach(shaders: Int): void {
    const waiting = variable(isActive().select(shaders, int(0)));
    boundedLoop(({ exitIf }) => {
      const kernel = reduceQuad(waiting.get(), (a, b) => a.max(b));
      exitIf(kernel.eq(0));
      const lanes = waiting.get().eq(kernel);
      this.run(kernel, lanes);
      waiting.set(lanes.select(int(0), waiting.get()));
    });
  }

  /** Lets the any-hit shader judge the candidate, unless it is opaque, and tells whether it became the closest hit. */
  offerCandidate(): Bool {
    const { ray, words } = this;
    words.verdict.set(VERDICT.accept);
    this.runEach(ray.state.candidate.geometry.get().lt(0).select(int(0), this.group.anyHit.get()));
    const verdict = words.verdict.get();
    when(verdict.ne(VERDICT.ignore), () => ray.commit());
    when(verdict.eq(VERDICT.terminate), () => ray.terminate());
    return verdict.ne(VERDICT.ignore);
  }
}

/** The launch that a thread works on, from the address of its scratch memory. */
export const launchOf = (thread: Int): ViewOf<typeof LaunchRecord> =>
  LaunchRecord.constantAt(ThreadRecord.at(thread).launch.get());

/** Defines a kernel that `ShaderCall.run` can call. `write` is told where the call and the kernel's own frame lie. */
export function defineCallee(write: (thread: Int, call: Int, frame: Int) => void): Kernel {
  return defineKernel(QUAD, (thread, address, frame, lanes) => {
    const { calls } = ThreadRecord.at(thread);
    const count = calls.get().add(1);
    calls.set(count);
    when(count.and(CALLS_BETWEEN_POLLS - 1).eq(0), pollTimeLimit);
    when(hasFlag(perLane([1, 2, 4, 8]), lanes), () => write(thread, address, frame));
  });
}
