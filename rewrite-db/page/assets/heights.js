// Where each line of the list lies. A long rule wraps, so a line's height is known only once it has
// been drawn. Until then it is taken to be the least height.

/** The height of a line that does not wrap, as in list.css. */
const LINE_HEIGHT = 28;

class LineHeights {
  /** @param {number} count */
  constructor(count) {
    this.heights = new Float64Array(count).fill(LINE_HEIGHT);
    /** The top of each line, and then the bottom of the last. */
    this.tops = new Float64Array(count + 1);
    this.sumFrom(0);
  }

  /** @param {number} first */
  sumFrom(first) {
    const { heights, tops } = this;
    for (let place = first; place < heights.length; place += 1) {
      tops[place + 1] = tops[place] + heights[place];
    }
  }

  get total() {
    return this.tops[this.heights.length];
  }

  /** @param {number} place It may lie before the first line or after the last. */
  top(place) {
    return this.tops[Math.max(0, Math.min(place, this.heights.length))];
  }

  /**
   * The last line that starts at `level` or above it.
   * @param {number} level
   */
  placeAt(level) {
    let low = 0;
    let high = this.heights.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.tops[middle] <= level) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /**
   * @param {number} first
   * @param {number[]} measured The heights of the lines from `first` on.
   * @returns {boolean} Whether any line has moved.
   */
  record(first, measured) {
    if (measured.every((height, offset) => height === this.heights[first + offset])) return false;
    this.heights.set(measured, first);
    this.sumFrom(first);
    return true;
  }
}
