// The second of two quick taps was aimed at the screen that the first one has just replaced.

const COVERED_MS = 500;
// A save on a slow tablet can take this long to lead anywhere.
const CAUSED_WITHIN_MS = 3_000;

/** Covers the place of a tap for a moment after it has changed the screen. The rest stays live. */
export function ignoreStrayTaps(): void {
  let tap: { y: number; at: number } | undefined;
  const note = ({ clientY, detail }: MouseEvent) => {
    // A click made with the keyboard has no place.
    tap = detail ? { y: clientY, at: performance.now() } : undefined;
  };
  addEventListener("click", note, true);
  addEventListener("hashchange", () => {
    if (!tap || performance.now() - tap.at > CAUSED_WITHIN_MS) return;
    const cover = document.body.appendChild(document.createElement("div"));
    cover.className = "cover";
    cover.style.top = `${tap.y}px`;
    tap = undefined;
    // From when the new screen can be seen.
    requestAnimationFrame(() => setTimeout(() => cover.remove(), COVERED_MS));
  });
}
