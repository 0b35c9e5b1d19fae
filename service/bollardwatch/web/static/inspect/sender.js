// When a page sends the queue: at once, when the signal or the page returns, and every so often.
import { sendAll } from "./outbox.js";

const RETRY_MS = 15_000;
let report = () => {};
let running = false;
let askedAgain = false;

export async function sendNow() {
  askedAgain = true;
  if (running) return;
  running = true;
  try {
    while (askedAgain) {
      askedAgain = false;
      report(await sendAll());
    }
  } finally {
    running = false;
  }
}

// `onTried` is told what blocked each try, or null.
export function keepSending(onTried = report) {
  report = onTried;
  addEventListener("online", sendNow);
  document.addEventListener("visibilitychange", () => document.hidden || sendNow());
  setInterval(sendNow, RETRY_MS);
  sendNow();
}
