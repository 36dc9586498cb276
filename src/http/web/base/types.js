// The daemon's answers, as far as the page uses them. Only the type checker reads this file.

/**
 * @typedef {object} Reading
 * @property {number | boolean | string | null} value
 * @property {string} [digits] a number as the daemon wrote it
 * @property {string | null} unit
 * @property {"good" | "pending" | "stale" | "fault" | "unsupported"} quality
 * @property {string | null} time
 */

/** @typedef {Reading & {written: boolean, note?: string}} WrittenReading */

/** @typedef {{min?: number | string, max?: number | string, step?: number}} Limits */

/**
 * @typedef {object} PointFields
 * @property {string} name
 * @property {string} title
 * @property {string} [description]
 * @property {string} group
 * @property {"main" | "everyday" | "expert"} level
 * @property {"number" | "boolean" | "enum" | "time" | "clock" | "date" | "text" | "trigger"} kind
 * @property {"ro" | "rw" | "command"} access
 * @property {"live" | "setting" | "once" | "demand"} poll
 * @property {string} table
 * @property {number} address
 * @property {string} [unit]
 * @property {string} [class]
 * @property {Record<string, Limits>} [limits_by_unit]
 * @property {Record<string, string | number>} [enum]
 * @property {(string | number)[]} [choices]
 * @property {boolean} [read_clears]
 * @property {string} [confirm]
 */

/** @typedef {PointFields & Limits} Point */

/**
 * @typedef {object} Device
 * @property {string} name
 * @property {string} profile
 * @property {string | null} title
 * @property {string} bus
 * @property {number} unit_id
 * @property {"connecting" | "online" | "offline"} state
 * @property {string | null} since
 * @property {string | null} last_error
 * @property {string | null} last_error_time
 */

/**
 * @typedef {object} Bus
 * @property {string} name
 * @property {"serial" | "tcp" | "rtu_over_tcp"} transport
 * @property {string} address
 * @property {string[]} devices
 * @property {boolean} connected
 * @property {string | null} last_error
 * @property {number} load
 * @property {boolean} overloaded
 * @property {number} requests
 * @property {number} replies
 * @property {number} exceptions
 * @property {number} timeouts
 * @property {number} bad_frames
 * @property {number} missed_polls
 * @property {number} latency_ms
 */

/**
 * @typedef {object} Health
 * @property {string} version
 * @property {string} site
 * @property {boolean} history
 * @property {string} [history_error]
 * @property {string} [history_note]
 */

/** @typedef {{time: string, value: number | null, min: number, max: number, unit: string | null}} Sample */

/** @typedef {{from: string, to: string, step: number | null, samples: Sample[]}} History */

/**
 * A part of the page that follows the site: `update` is called after each change.
 * @typedef {{element: HTMLElement, update: () => void}} View
 */

export {};
