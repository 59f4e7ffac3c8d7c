export type Child = Node | string | false | undefined | readonly Child[];

type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

const flatten = (child: Child): (Node | string)[] =>
  typeof child === "string" || child instanceof Node ? [child] : (child || []).flatMap(flatten);

/** Strings become text, so nothing of the scene's is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) made.setAttribute(name, String(value));
  made.append(...flatten(children));
  return made;
}

/** A control that had the focus passes it on to the new one of the same `data-key`, or else to the parent. */
export function refill(parent: HTMLElement, ...children: Child[]): void {
  const focused = document.activeElement;
  const isInside = focused instanceof HTMLElement && focused !== parent && parent.contains(focused);
  parent.replaceChildren(...flatten(children));
  if (!isInside) return;
  const heirs = [...parent.querySelectorAll<HTMLElement>("[data-key]")];
  parent.tabIndex = Math.max(parent.tabIndex, -1);
  (heirs.find(({ dataset }) => dataset.key === focused.dataset.key) ?? parent).focus({ preventScroll: true });
}

export function button(attributes: Attributes, press: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, ...children);
  made.addEventListener("click", press);
  return made;
}

export function menu<T>(
  label: string,
  choices: readonly (readonly [value: T, text: string])[],
  chosen: T,
  choose: (value: T) => void,
): HTMLElement {
  const select = element(
    "select",
    { "data-key": label },
    choices.map(([, text]) => element("option", {}, text)),
  );
  select.selectedIndex = choices.findIndex(([value]) => value === chosen);
  select.addEventListener("change", () => choose(choices[select.selectedIndex][0]));
  return element("label", {}, label, select);
}

/** Calls the action that a key's name has, unless the browser or a field has a use for the key. */
export function onKeys(target: HTMLElement, actions: Readonly<Record<string, (event: KeyboardEvent) => void>>): void {
  target.addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLInputElement && event.target !== target;
    const isShortcut = event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"));
    if (event.defaultPrevented || isTyping || isShortcut || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key](event);
  });
}

export function drawingOn(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

export const clamp = (value: number, least: number, most: number): number => Math.max(Math.min(value, most), least);
