import { useLayoutEffect, useState } from "preact/hooks";
import { Icon } from "./Icon";

const SHOWN_MS = 4_000;

let show: (text: string) => void = () => {};

/** Says that something is done, over whichever screen comes next. Resolves once it is painted. */
export function announce(text: string): Promise<void> {
  show(text);
  return new Promise((painted) => {
    requestAnimationFrame(() => setTimeout(painted));
    // A hidden tab paints nothing.
    setTimeout(painted, 100);
  });
}

/** Takes down the last announcement, which must not seem to be about what follows. */
export function hush(): void {
  show("");
}

export function Toast() {
  const [text, setText] = useState("");
  useLayoutEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    show = (announced) => {
      setText(announced);
      clearTimeout(timer);
      timer = setTimeout(() => setText(""), SHOWN_MS);
    };
  }, []);
  return (
    <div role="status">
      {text && (
        <p class="toast">
          <Icon name="check" />
          {text}
        </p>
      )}
    </div>
  );
}
