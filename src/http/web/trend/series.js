// Where a chart's data comes from: the daemon's history, or else the readings seen since the chart opened.
import { pointPath, request, requestJson } from "../daemon/api.js";

/** @import {History, Point, Reading} from "../base/types.js" */

/**
 * A value that held from `from` to `to`, in milliseconds; null is a gap.
 * @typedef {{from: number, to: number, value: number | null, min: number, max: number}} Span
 */

/** @typedef {{from: number, to: number, step: number, unit: string, spans: Span[]}} Series */

const STEPS = 240;
const LEAST_SECONDS = 60;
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
  })).filter((span) => span.from < span.to);
  return { from: start, to: Date.parse(to), step: (step ?? 0) * 1000, unit: unit ?? "", spans };
}

/**
 * Only numbers are asked for in steps: the mean of two modes is no mode.
 * A record that fills little of the period is asked for again, so that it fills the chart.
 * @param {string} device
 * @param {Point} point
 * @param {number} seconds
 * @returns {Promise<Series>}
 */
export async function fetchSeries(device, point, seconds) {
  const step = point.kind === "number" ? `&step=${Math.ceil(seconds / STEPS)}` : "";
  const path = `${pointPath(device, point.name)}/history?from=-${seconds}s${step}`;
  const series = seriesOf(await requestJson(path));
  const start = series.spans[0]?.from ?? series.from;
  const recorded = Math.max(LEAST_SECONDS, Math.ceil((series.to - start) / 1000));
  return recorded < seconds / 2 ? fetchSeries(device, point, recorded) : series;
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
      const end = Date.now() + 1; // so that the newest sample lasts
      const start = Math.min(Date.parse(samples[0].time), end - 1000 * LEAST_SECONDS);
      const [from, to] = [start, end].map((time) => new Date(time).toISOString());
      return seriesOf({ from, to, step: null, samples });
    },
  };
}
