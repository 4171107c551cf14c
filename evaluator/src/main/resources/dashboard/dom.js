// Builds elements and formats figures. Text is only ever set as text, so a name cannot become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export const COLOURS = 12;

export const seriesColour = (index) => `series-${index % COLOURS}`;

export const percent = (value, digits = 1) => (value == null ? "–" : `${(100 * value).toFixed(digits)}%`);

export const whole = (value) => (value == null ? "–" : Math.round(value).toLocaleString("en"));

export function duration(seconds) {
  if (seconds == null) return "–";
  if (seconds < 120) return `${Math.round(seconds)} s`;
  return seconds < 7200 ? `${+(seconds / 60).toFixed(1)} min` : `${+(seconds / 3600).toFixed(1)} h`;
}

export const dateAndTime = (millis) =>
  new Date(millis).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" });

// Replaces only the nodes that differ. A click is lost if its element is replaced between the press and the release.
function patch(parent, children) {
  const old = [...parent.childNodes];
  for (const [i, child] of children.entries()) {
    if (i >= old.length) parent.append(child);
    else if (old[i].cloneNode(false).isEqualNode(child.cloneNode(false))) patch(old[i], [...child.childNodes]);
    else old[i].replaceWith(child);
  }
  for (const extra of old.slice(children.length)) extra.remove();
}

// Gives the focus back, so that updates do not disturb the keyboard.
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement.id : "";
  patch(parent, children);
  // Once it has been clicked, a box no longer follows its attribute.
  for (const box of parent.querySelectorAll("input[type=checkbox]")) box.checked = box.defaultChecked;
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

export function checkbox(group, value, checked, ...label) {
  const box = element("input", { type: "checkbox", id: `${group}:${value}`, name: group, value });
  box.defaultChecked = checked;
  return element("label", {}, box, ...label);
}
