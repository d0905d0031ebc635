// Small conveniences. Nothing that matters is kept here, so a browser that refuses is no error.

// The service worker has none, and so no preferences.
declare const localStorage: {
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
};

const refused = new Map<string, string>();

export function preference(name: string): string | null {
  try {
    return refused.get(name) ?? localStorage.getItem(`fieldtally.${name}`);
  } catch {
    return null;
  }
}

export function prefer(name: string, value: string): void {
  try {
    localStorage.setItem(`fieldtally.${name}`, value);
  } catch {
    // The choice lasts until the app is closed.
    refused.set(name, value);
  }
}
