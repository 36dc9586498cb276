// What the page knows of the site. link.js keeps it current, and the views only read it.

/** @import {Bus, Device, Health, Point, Reading} from "../base/types.js" */

export const site = {
  /** @type {"connecting" | "live" | "lost" | "locked"} */
  link: "connecting",
  /** The daemon's words, if it refused the link. */
  refusal: "",
  /** @type {Health | null} */
  health: null,
  /** @type {Map<string, Device>} */
  devices: new Map(),
  /** @type {Bus[]} */
  buses: [],
  /** By profile. @type {Map<string, Point[]>} */
  points: new Map(),
  /** By device and point. @type {Map<string, Map<string, Reading>>} */
  readings: new Map(),
  /** Grows whenever the devices, their profiles or their rights may have changed. */
  revision: 0,
};

/** @type {Set<() => void>} */
const watchers = new Set();
let scheduled = false;

/** @param {string} device @param {string} point */
export function readingOf(device, point) {
  return site.readings.get(device)?.get(point);
}

/** @param {Device} device */
export function pointsOf(device) {
  return site.points.get(device.profile) ?? [];
}

/** Returns a function that ends the watch. @param {() => void} watcher */
export function watchSite(watcher) {
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}

/** Tells the watchers once a frame, however many changes come. */
export function siteChanged() {
  if (!scheduled) {
    scheduled = true;
    requestAnimationFrame(() => {
      scheduled = false;
      watchers.forEach((watcher) => watcher());
    });
  }
}
