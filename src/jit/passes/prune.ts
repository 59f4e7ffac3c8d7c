import { type Exit, incoming, type Kernel, type Label, type Region, type Value, type When, walk } from "../ir/nodes.ts";

/** Removes what no effect and no result depends on, whole branches included. */
export function prune(kernel: Kernel): Kernel {
  const { root } = kernel;
  const pending: (Value | Exit | When | Label)[] = [];
  const keep = (item: Value | Exit | When | Label | undefined) => {
    if (!item || item.live) return;
    item.live = true;
    pending.push(item);
  };

  keep(root.results[0]);
  walk(root.body, (item) => {
    if (item.kind === "value" && item.mobility === "effect") keep(item);
    // A shader's loop stays even if nothing needs it: one that never ends must be reported, not skipped.
    if (item.kind === "label" && item.form === "loop") keep(item);
  });
  for (let item = pending.pop(); item; item = pending.pop()) {
    if (item.kind === "value") {
      item.args.forEach(keep);
      incoming(item).forEach(keep);
      keep(item.merge?.label ?? item.region?.owner);
    } else if (item.kind === "exit") {
      keep(item.region.owner);
    } else {
      keep(item.body.parent?.owner);
      if (item.kind === "when") keep(item.condition);
      else item.exits.forEach(keep);
    }
  }
  sweep(root.body);
  return kernel;
}

function sweep(region: Region): void {
  region.instructions = region.instructions.filter((item) => item.kind !== "assign" && item.live);
  for (const item of region.instructions) {
    if (item.kind === "label") sweepPhis(item);
    if (item.kind === "when" || item.kind === "label") sweep(item.body);
  }
}

function sweepPhis(label: Label): void {
  for (const exit of label.exits) exit.values = exit.values.filter((_, i) => label.results[i].live);
  label.results = label.results.filter(({ live }) => live);
  label.carried = label.carried.filter(({ phi }) => phi.live);
  label.results.forEach((phi, index) => {
    phi.merge = { label, index, atHeader: false };
  });
  label.carried.forEach(({ phi }, index) => {
    phi.merge = { label, index, atHeader: true };
  });
}
