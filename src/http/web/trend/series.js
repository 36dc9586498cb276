// Where a chart's data comes from: the daemon's history, or else the readings seen since the chart opened.
import { pointPath, request, requestJson } from "../daemon/api.js";

/** @import {History, Point, Reading} from "../base/types.js" */

/**
 * A value that held from `from` to `to`, in milliseconds; null is a gap.
 * @typedef {{from: number, to: number, value: number | null, min: number, max: number}} Span
 */

/** @typedef {{from: number, to: number, step: number, unit: string, spans: Span[]}} Series */

const STEPS = 240;
const MOST_SEEN = 5000;

/** Values in an earlier unit would distort the scale, so they count as gaps. @param {History} history */
export function seriesOf({ from, to, step, samples }) {
  const unit = samples.filter((sample) => sample.value !== null).at(-1)?.unit ?? null;
  const start = Date.parse(from);
  const spans = samples.map((sample, i) => ({
    from: Math.max(start, Date.parse(sample.time)),
    to: Date.parse(samples[i + 1]?.time ?? to),
    value: sample.unit === unit ? sample.value : null,
    min: sample.min,
    max: sample.max,
  }));
  return { from: start, to: Date.parse(to), step: (step ?? 0) * 1000, unit: unit ?? "", spans };
}

/**
 * Only numbers are asked for in steps: the mean of two modes is no mode.
 * @param {string} device
 * @param {Point} point
 * @param {number} seconds
 * @returns {Promise<Series>}
 */
export async function fetchSeries(device, point, seconds) {
  const step = point.kind === "number" ? `&step=${Math.ceil(seconds / STEPS)}` : "";
  return seriesOf(await requestJson(`${pointPath(device, point.name)}/history?from=-${seconds}s${step}`));
}

/** @param {string} device @param {Point} point @param {number} seconds */
export async function fetchCsv(device, point, seconds) {
  return (await request(`${pointPath(device, point.name)}/history?from=-${seconds}s&format=csv`)).blob();
}

/** The number that the history would hold. @param {Point} point @param {Reading} reading */
function numberOf(point, { value, quality }) {
  if (quality !== "good") {
    return null;
  }
  const code = Object.entries(point.enum ?? {}).find(([, label]) => label === value)?.[0];
  if (code !== undefined || typeof value !== "string") {
    return Number(code ?? value);
  }
  const time = /^(\d+):(\d+)$/.exec(value);
  return time && 60 * Number(time[1]) + Number(time[2]);
}

/** @param {Point} point */
export function liveRecord(point) {
  /** @type {History["samples"]} */
  const samples = [];
  return {
    /** @param {Reading | undefined} reading none while the daemon is out of reach */
    add(reading) {
      const value = reading ? numberOf(point, reading) : null;
      const unit = reading?.unit ?? null;
      if (samples.at(-1)?.value !== value || samples.at(-1)?.unit !== unit) {
        samples.push({ time: new Date().toISOString(), value, min: value ?? 0, max: value ?? 0, unit });
        samples.splice(0, samples.length - MOST_SEEN);
      }
    },
    series() {
      const from = Math.min(Date.parse(samples[0].time), Date.now() - 60_000);
      return seriesOf({ from: new Date(from).toISOString(), to: new Date().toISOString(), step: 0, samples });
    },
  };
}
