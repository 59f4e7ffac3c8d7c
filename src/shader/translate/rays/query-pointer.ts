import type { ResourceEnvironment } from "../../environment.ts";
import { type Int, int } from "../../ir/mod.ts";
import type { RayQuery } from "../../ray-environment.ts";
import { checkLimit, unsupported } from "../../spirv/spirv-errors.ts";
import { type CompositeType, leafCount, partCount, type Type } from "../../spirv/types.ts";
import { clampIndex, Pointer } from "../storage/pointer.ts";

const MAX_QUERIES_IN_AN_ARRAY = 64;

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

/** Starts the life of a variable that is a ray query, or an array of them. */
export function declareQueries(environment: ResourceEnvironment, type: Type): QueryPointer {
  checkLimit("the number of ray queries in an array", leafCount(type), MAX_QUERIES_IN_AN_ARRAY);
  return new QueryPointer(environment.rayQueries(Math.max(leafCount(type), 1)), int(0));
}
