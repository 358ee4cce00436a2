// Unsaved edits in the browser's storage, where they outlast a reload and a closed tab.
//
// Each page writes one entry, and holds a lock of the same name for as long as it lives. So a new
// page can tell the entries that were left behind from those of other open tabs.

/** How long a page that is being reloaded may take to let go of its lock. */
const HANDOVER_MILLISECONDS = 3000;

class EditStorage {
  /** @param {string} file Names the database, since one address can serve several in turn. */
  constructor(file) {
    this.prefix = `rulesmith-unsaved-1/${file}/`;
    this.name = this.prefix + crypto.randomUUID();
    navigator.locks.request(this.name, () => new Promise(() => {}));
  }

  /**
   * @param {Edit[]} edits
   * @returns {boolean} False if the storage is full or switched off.
   */
  write(edits) {
    try {
      if (edits.length > 0) localStorage.setItem(this.name, JSON.stringify(edits));
      else localStorage.removeItem(this.name);
      return true;
    } catch {
      return false;
    }
  }

  /** @param {(edits: Edit[]) => void} take Receives the edits that each closed page has left. */
  async recover(take) {
    const names = Object.keys(localStorage).filter(name => name.startsWith(this.prefix));
    const timeout = new AbortController();
    setTimeout(() => timeout.abort(), HANDOVER_MILLISECONDS);
    await Promise.all(names.filter(name => name !== this.name).map(name =>
      navigator.locks.request(name, { signal: timeout.signal }, () => {
        const text = localStorage.getItem(name);
        if (text) take(JSON.parse(text));
        localStorage.removeItem(name);
      })));
  }
}
