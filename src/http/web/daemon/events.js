// Reads the event stream with fetch, because EventSource cannot send the token.
import { parseJson, request } from "./api.js";

// The daemon sends a comment after 10 s of silence.
const SILENCE_MS = 25_000;

/**
 * Returns when the stream ends, and throws when it breaks or falls silent.
 * @param {AbortController} connection
 * @param {(name: string, data: any) => void} onEvent
 */
export async function readEvents(connection, onEvent) {
  const watch = () => setTimeout(() => connection.abort(), SILENCE_MS);
  let watchdog = watch();
  try {
    const { body } = await request("/events", { signal: connection.signal });
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let piece = await reader?.read(); piece && !piece.done; piece = await reader?.read()) {
      clearTimeout(watchdog);
      watchdog = watch();
      const blocks = (rest + piece.value).split("\n\n");
      rest = blocks.pop() ?? "";
      for (const block of blocks) {
        const event = /^event: (\w+)\ndata: (.*)$/s.exec(block);
        if (event) {
          onEvent(event[1], parseJson(event[2]));
        }
      }
    }
  } finally {
    clearTimeout(watchdog);
  }
}
