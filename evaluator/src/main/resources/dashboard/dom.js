// Builds elements and formats figures. Text is only ever set as text, so a name cannot become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export const seriesColour = (index) => `series-${index % 8}`;

export const percent = (value, digits = 1) => (value == null ? "–" : `${(100 * value).toFixed(digits)}%`);

export const whole = (value) => (value == null ? "–" : Math.round(value).toLocaleString("en"));

export function duration(seconds) {
  if (seconds == null) return "–";
  if (seconds < 120) return `${Math.round(seconds)} s`;
  return seconds < 7200 ? `${+(seconds / 60).toFixed(1)} min` : `${+(seconds / 3600).toFixed(1)} h`;
}

// Draws again only on a change, and gives the focus back, so that updates do not disturb the keyboard.
export function fill(parent, ...children) {
  const drawn = children.map((child) => child.outerHTML).join("");
  if (parent.drawn === drawn) return;
  const focused = parent.contains(document.activeElement) ? document.activeElement.id : "";
  parent.drawn = drawn;
  parent.replaceChildren(...children);
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

export function checkbox(group, value, checked, ...label) {
  const box = element("input", { type: "checkbox", id: `${group}:${value}`, name: group, value });
  box.defaultChecked = checked;
  return element("label", {}, box, ...label);
}
