// The box that puts a pasted formula to a run's model.

import { byId, element, percent } from "./dom.js";
import { runPath, snapshot } from "./source.js";

let askedRun = null;

export function offerQuestion(run) {
  askedRun = run?.name;
  byId("ask").hidden = !run || Boolean(snapshot);
  byId("asked").textContent = `Paste a formula in DIMACS, and the newest model of ${askedRun} answers it.`;
}

async function answerTo(dimacs) {
  const response = await fetch(`${runPath(askedRun)}/answer`, { method: "POST", body: dimacs });
  const reply = await response.json();
  if (!response.ok) return [element("b", {}, reply.error)];
  const figures = `${percent(reply.sat_probability)} SAT, clauses violated: ${reply.violated}, model ${reply.model_version}`;
  return [
    element("b", {}, reply.answer),
    ` (${figures})`,
    ...reply.warnings.map((text) => element("div", {}, `warning: ${text}`)),
    element("code", {}, `v ${[...reply.assignment, 0].join(" ")}`),
  ];
}

byId("question").addEventListener("submit", async (event) => {
  event.preventDefault();
  byId("answer").textContent = "Asking…";
  byId("answer").replaceChildren(
    ...(await answerTo(byId("dimacs").value).catch(() => ["The evaluator is not answering."])),
  );
});
