// Small conveniences. Nothing that matters is kept here, so a browser that refuses is no error.

export function preference(name: string): string | null {
  try {
    return localStorage.getItem(`fieldtally.${name}`);
  } catch {
    return null;
  }
}

export function prefer(name: string, value: string): void {
  try {
    localStorage.setItem(`fieldtally.${name}`, value);
  } catch {
    // The choice lasts until the app is closed.
  }
}
