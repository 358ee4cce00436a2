// Makes sure that a click reaches the element at which the user aimed.

/** @type {?(() => void)[]} The callbacks that wait for the mouse button. Null while it is up. */
let afterRelease = null;

/**
 * Resolves once the mouse button is up. A click is lost if its element is replaced between the
 * press and the release, and hits something else if the element moves. So every redraw that the
 * user did not ask for waits for this.
 * @returns {Promise<void>}
 */
function pointerRelease() {
  return new Promise(resolve => {
    if (afterRelease) afterRelease.push(resolve);
    else resolve();
  });
}

function watchPointer() {
  const release = () => {
    // The click comes after the release, but before any timer.
    for (const resolve of afterRelease || []) setTimeout(resolve);
    afterRelease = null;
  };
  const press = () => {
    if (!afterRelease) afterRelease = [];
  };
  addEventListener("pointerdown", press, true);
  // A menu or another window can take the release, so any sign that the press is over will do.
  for (const type of ["pointerup", "pointercancel", "contextmenu", "input", "keydown", "blur"]) {
    addEventListener(type, release);
  }
  addEventListener("pointermove", event => {
    if (event.buttons === 0) release();
  });
}

/**
 * Runs `action` on a click, but not on the second click of a double click, by which time another
 * rule or button can be under the pointer.
 * @param {HTMLElement} target
 * @param {(event: MouseEvent) => void} action
 */
function onSingleClick(target, action) {
  target.addEventListener("click", event => {
    if (event.detail <= 1) action(event);
  });
}
