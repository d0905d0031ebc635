"""The tablet's database as JSON: `{version, stores: {name: {keyPath, rows}}}`.

The `bytes` of a photo are a list of numbers.
"""

import json

_DONE = """const done = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});"""


def dump(page):
    script = """
      const database = await done(indexedDB.open("fieldtally"));
      const stores = {};
      for (const name of database.objectStoreNames) {
        const store = database.transaction(name).objectStore(name);
        stores[name] = {keyPath: store.keyPath, rows: await done(store.getAll())};
      }
      database.close();
      const listed = (key, value) => key === "bytes" ? [...new Uint8Array(value)] : value;
      return JSON.parse(JSON.stringify({version: database.version, stores}, listed));"""
    return page.evaluate(f"async () => {{ {_DONE} {script} }}")


def load(page, url, dumped, padding=""):
    """Replaces the database of the app at `url`, from a page of that origin that is not the app.

    Each `<padding>` becomes `padding` within the page: megabytes are slow to send there.
    """
    script = """
      const packed = (key, value) => key === "bytes" ? new Uint8Array(value).buffer : value;
      const {version, stores} = JSON.parse(text.replaceAll("<padding>", padding), packed);
      await done(indexedDB.deleteDatabase("fieldtally"));
      const opening = indexedDB.open("fieldtally", version);
      opening.onupgradeneeded = () => {
        for (const [name, {keyPath, rows}] of Object.entries(stores)) {
          const store = opening.result.createObjectStore(name, {keyPath});
          for (const row of rows) store.put(row);
        }
      };
      (await done(opening)).close();"""
    page.goto(f"{url}/api/v1/health")
    page.evaluate(
        f"async ([text, padding]) => {{ {_DONE} {script} }}", [json.dumps(dumped), padding]
    )
