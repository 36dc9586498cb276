// Keeps the site current: readings come by the event stream, and the figures that it lacks by polling.
import { labelText } from "../base/format.js";
import { Problem, isProblem, requestJson } from "./api.js";
import { readEvents } from "./events.js";
import { site, siteChanged } from "./site.js";
import { askForToken } from "./token.js";

/** @import {Device, Point, Reading} from "../base/types.js" */

const POLL_MS = 2000;
const RETRY_MS = 2000;

let connection = new AbortController();
let restarting = false;
let wake = () => {};

/** Waits until woken, or for so long. @param {number} [milliseconds] @returns {Promise<void>} */
function rest(milliseconds) {
  return new Promise((resolve) => {
    wake = resolve;
    if (milliseconds) {
      setTimeout(resolve, milliseconds);
    }
  });
}

/** @param {string} profile @param {AbortSignal} signal @returns {Promise<[string, Point[]]>} */
async function fetchPoints(profile, signal) {
  const { points } = await requestJson(`/profiles/${encodeURIComponent(profile)}`, { signal });
  return [profile, Object.entries(points).map(([name, point]) =>
    ({ ...point, name, title: point.title === name ? labelText(name) : point.title }))];
}

/** @param {boolean} withProfiles @param {AbortSignal} signal */
async function poll(withProfiles, signal) {
  /** @type {(path: string) => Promise<any>} */
  const get = (path) => requestJson(path, { signal });
  const [health, list, { buses }] = await Promise.all([get("/health"), get("/devices"), get("/buses")]);
  /** @type {Device[]} */
  const devices = list.devices;
  if (withProfiles) {
    const profiles = [...new Set(devices.map((device) => device.profile))];
    site.points = new Map(await Promise.all(profiles.map((profile) => fetchPoints(profile, signal))));
    site.revision++;
  }
  site.devices = new Map(devices.map((device) => [device.name, device]));
  site.health = health;
  site.buses = buses;
}

/** Follows one event stream to its end. */
async function follow() {
  const { signal } = connection;
  /** @type {Map<string, Map<string, Reading>>} */
  const readings = new Map();
  let rosterChanged = true;

  async function keepPolling() {
    while (!signal.aborted) {
      const withProfiles = rosterChanged;
      rosterChanged = false;
      await poll(withProfiles, signal);
      signal.throwIfAborted();
      site.readings = readings;
      site.link = "live";
      siteChanged();
      if (!rosterChanged) {
        await rest(POLL_MS);
      }
    }
  }

  await new Promise((resolve, reject) => {
    readEvents(connection, (name, data) => {
      if (name === "reading") {
        readings.get(data.device)?.set(data.point, data);
        siteChanged();
        return;
      }
      if (name === "synced") {
        keepPolling().catch(reject);
      } else if (name === "added") {
        readings.set(data.device, new Map());
      } else if (name === "removed") {
        readings.delete(data.device);
      }
      rosterChanged ||= name === "added" || name === "removed";
      wake();
    }).then(resolve, reject);
  });
}

/** @param {unknown} failure */
async function recover(failure) {
  const locked = isProblem(failure, "unauthorized");
  site.link = locked ? "locked" : "lost";
  site.refusal = failure instanceof Problem ? failure.message : "";
  siteChanged();
  if (!locked) {
    await rest(RETRY_MS);
  } else if (!(await askForToken("This gateway shows its devices only to those who have its token."))) {
    await rest();
  }
}

/** Connects anew, as after a change of the token. */
export function restartLink() {
  restarting = true;
  connection.abort();
  wake();
}

export async function runLink() {
  // A browser allows six connections to a host, so a hidden tab gives up its stream.
  document.addEventListener("visibilitychange", () => site.link !== "locked" && restartLink());
  for (;;) {
    while (document.hidden) {
      site.link = "connecting";
      siteChanged();
      await rest();
    }
    restarting = false;
    connection = new AbortController();
    const failure = await follow().catch((error) => error);
    connection.abort();
    if (!restarting) {
      await recover(failure);
    }
  }
}
