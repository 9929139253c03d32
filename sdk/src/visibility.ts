const SEEN_AFTER_MS = 1000;
const CHECK_EVERY_MS = 100;
// An element that is taller than the viewport never reaches a ratio of one half, so every percent is reported.
const THRESHOLDS = Array.from({ length: 101 }, (_, percent) => percent / 100);

/** Half of the element, or half of as much of it as the viewport can hold. */
function isHalfInView({ boundingClientRect: whole, intersectionRect: part }: IntersectionObserverEntry): boolean {
  const most = Math.min(whole.width, innerWidth) * Math.min(whole.height, innerHeight);
  return most > 0 && part.width * part.height >= most / 2;
}

function isDisplayed(element: Element): boolean {
  return !document.hidden && element.checkVisibility?.({ opacityProperty: true, visibilityProperty: true }) !== false;
}

/** Calls back once, when the element has been half in view for a second on end. Returns a function that cancels. */
export function whenSeen(element: Element, seen: () => void): () => void {
  let timer: ReturnType<typeof setInterval> | undefined;
  let since: number | undefined;

  // No event tells of a change in opacity or visibility, so these are polled while the element is in view.
  function check(): void {
    since = isDisplayed(element) ? (since ?? performance.now()) : undefined;
    if (since === undefined || performance.now() - since < SEEN_AFTER_MS) return;
    cancel();
    seen();
  }

  function pause(): void {
    clearInterval(timer);
    timer = since = undefined;
  }

  function cancel(): void {
    pause();
    observer.disconnect();
  }

  function moved(entry: IntersectionObserverEntry): void {
    if (isHalfInView(entry)) timer ??= setInterval(check, CHECK_EVERY_MS);
    else pause();
  }

  const observer = new IntersectionObserver((entries) => entries.forEach(moved), { threshold: THRESHOLDS });
  observer.observe(element);
  return cancel;
}
