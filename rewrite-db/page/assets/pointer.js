// Clicks that land where they were aimed.

/** @type {?(() => void)[]} Those who wait for the mouse button, while it is down. */
let afterRelease = null;

/**
 * A click is lost if its element is replaced between the press and the release, and goes astray if
 * the element moves. So whatever redraws the page unasked waits for this.
 * @returns {Promise<void>}
 */
function pointerRelease() {
  return new Promise(resolve => (afterRelease ? afterRelease.push(resolve) : resolve()));
}

function watchPointer() {
  const release = () => {
    // The click comes after the release, but before any timer.
    for (const resolve of afterRelease || []) setTimeout(resolve);
    afterRelease = null;
  };
  addEventListener("pointerdown", () => (afterRelease = afterRelease || []), true);
  // A menu or another window can take the release, so any sign that the press is over will do.
  for (const type of ["pointerup", "pointercancel", "contextmenu", "input", "keydown", "blur"]) {
    addEventListener(type, release);
  }
  addEventListener("pointermove", event => {
    if (event.buttons === 0) release();
  });
}

/**
 * By the second half of a double click, another rule or button can be under the pointer.
 * @param {HTMLElement} target
 * @param {() => void} action
 */
function onSingleClick(target, action) {
  target.addEventListener("click", event => {
    if (event.detail <= 1) action();
  });
}
