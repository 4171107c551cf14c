// Where the figures come from: the evaluator, or the snapshot inside a report.

import { byId } from "./dom.js";

export const snapshot = byId("snapshot") && JSON.parse(byId("snapshot").textContent);

const fetchedCurves = new Map();

async function getJson(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(10000) });
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return response.json();
}

export const runPath = (name) => `api/runs/${encodeURIComponent(name)}`;

export const loadRevision = () => getJson("page/revision");

export const loadRuns = async () => snapshot?.runs ?? getJson("api/runs");

// Many runs at once get fewer samples each, since the screen has no more pixels for them.
// Once the server has gone, this gives the last curves that came from it, if any did.
export async function loadCurves(run, runsShown) {
  if (snapshot) return snapshot.curves;
  const samples = runsShown <= 4 ? 1200 : runsShown <= 16 ? 400 : 120;
  const version = `${run.revision}/${samples}`;
  if (fetchedCurves.get(run.name)?.version !== version) {
    await getJson(`${runPath(run.name)}/curves?samples=${samples}`).then(
      (curves) => fetchedCurves.set(run.name, { version, curves }),
      console.warn,
    );
  }
  return fetchedCurves.get(run.name)?.curves;
}
