import { type Int, int } from "../../../jit/build/mod.ts";
import type { ParsedShader } from "../../../shader/create-shader.ts";
import { checkLimit, unsupported } from "../../../shader/spirv/spirv-errors.ts";
import { type CompositeType, leafCount, partCount, type Type } from "../../../shader/spirv/types.ts";
import { clampIndex, Pointer } from "../../../shader/translate/storage/pointer.ts";
import type { RayQuery } from "./environment.ts";

const MAX_QUERIES = 128;

/** Points at a ray query, or at an array of them. */
export class QueryPointer extends Pointer {
  readonly #queries: (index: Int) => RayQuery;
  readonly #index: Int;

  constructor(queries: (index: Int) => RayQuery, index: Int) {
    super();
    this.#queries = queries;
    this.#index = index;
  }

  get query(): RayQuery {
    return this.#queries(this.#index);
  }

  get words(): readonly Int[] {
    return [this.#index];
  }

  withWords([index]: readonly Int[]): QueryPointer {
    return new QueryPointer(this.#queries, index);
  }

  step(type: CompositeType, index: Int | number): QueryPointer {
    const length = partCount(type);
    return this.withWords([this.#index.mul(length).add(clampIndex(index, length))]);
  }

  load(): never {
    return unsupported("copying a ray query");
  }
}

const holdsQueries = (type: Type): boolean =>
  type.kind === "array" ? holdsQueries(type.element) : type.kind === "rayQuery";

/**
 * Gives every variable of ray queries its memory, by id. This comes before the shader's control flow, so that no lane
 * can reach a query that was never cleared. Functions do not recurse, so all calls of one can share its variables.
 */
export function placeQueries(
  { module, usage }: ParsedShader,
  makeQueries: (count: number) => (index: Int) => RayQuery,
): Map<number, Pointer> {
  const pointers = new Map<number, Pointer>();
  let total = 0;
  for (const { id } of [...usage.variables, ...usage.instructions.filter(({ name }) => name === "Variable")]) {
    const type = module.typeOf(id);
    if (type.kind !== "pointer" || !holdsQueries(type.pointee)) continue;
    const count = Math.max(leafCount(type.pointee), 1);
    total += count;
    checkLimit("the number of ray queries", total, MAX_QUERIES);
    const queries = makeQueries(count);
    // A lane that is not active may hold any index.
    pointers.set(id, new QueryPointer((index) => queries(index.minUnsigned(count - 1)), int(0)));
  }
  return pointers;
}
